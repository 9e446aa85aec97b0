//! What a run cost.

/// The figures of `--stats` and `--count`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub allocated_bytes: u64,
    /// Bytes that moved from the young spaces to the old one.
    pub promoted_bytes: u64,
    /// The most bytes that survived a major collection.
    pub max_live_bytes: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    pub max_pause_us: u64,
    pub choice_points: u64,
    /// Results and bindings that hold only while some choice point stands.
    pub conditional_writes: u64,
    /// Functions that were compiled to machine code.
    pub native_functions: u64,
    /// The steps that were counted.
    pub(crate) steps: u64,
    /// Bytecode instructions, if they were counted.
    pub instructions: Option<u64>,
    /// Heap objects of every kind, if they were counted.
    pub allocations: Option<u64>,
    /// The words that single instructions on long integers, texts, arrays and whole terms read or made, if they were counted.
    pub bulk_words: Option<u64>,
}

impl Stats {
    /// Counts the work of another thread too.
    pub(crate) fn add(&mut self, other: &Stats) {
        self.allocated_bytes += other.allocated_bytes;
        self.promoted_bytes += other.promoted_bytes;
        self.max_live_bytes += other.max_live_bytes;
        self.minor_collections += other.minor_collections;
        self.major_collections += other.major_collections;
        self.max_pause_us = self.max_pause_us.max(other.max_pause_us);
        self.choice_points += other.choice_points;
        self.conditional_writes += other.conditional_writes;
        self.native_functions = self.native_functions.max(other.native_functions);
        self.instructions = other.instructions.map(|more| more + self.instructions.unwrap_or(0)).or(self.instructions);
        self.allocations = other.allocations.map(|more| more + self.allocations.unwrap_or(0)).or(self.allocations);
        self.bulk_words = other.bulk_words.map(|more| more + self.bulk_words.unwrap_or(0)).or(self.bulk_words);
    }

    /// One line of JSON, with no newline.
    pub fn to_json(&self) -> String {
        let figures = [
            ("allocated_bytes", Some(self.allocated_bytes)),
            ("promoted_bytes", Some(self.promoted_bytes)),
            ("max_live_bytes", Some(self.max_live_bytes)),
            ("minor_collections", Some(self.minor_collections)),
            ("major_collections", Some(self.major_collections)),
            ("max_pause_us", Some(self.max_pause_us)),
            ("choice_points", Some(self.choice_points)),
            ("conditional_writes", Some(self.conditional_writes)),
            ("native_functions", Some(self.native_functions)),
            ("instructions", self.instructions),
            ("allocations", self.allocations),
            ("bulk_words", self.bulk_words),
        ];
        let members = figures.iter().filter_map(|(name, figure)| figure.map(|figure| format!("\"{name}\":{figure}")));
        format!("{{{}}}", members.collect::<Vec<_>>().join(","))
    }
}
