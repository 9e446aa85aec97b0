//! Objects that belong to no heap. They lie as they would in one, but a pointer counts from the start of the parcel.

use super::{Header, Heap, Kind, Object, OutOfMemory, Value, WORD, Word, scan};
use tadka_format::Tables;

/// A value, and then the objects that it leads to. Whoever fills it gives each object all its words, and each link the place
/// and the header of an object.
#[derive(Clone, Default)]
pub(crate) struct Parcel(Vec<u64>);

impl Parcel {
    /// The place of the first object. The value is the slot of a cell that only unpacking makes.
    pub const FIRST_PLACE: usize = 2;

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The words that it takes.
    pub fn words(&self) -> usize {
        self.0.len() + size_of::<Parcel>() / WORD
    }

    #[inline(always)]
    pub fn add_header(&mut self, header: Header) -> Result<(), OutOfMemory> {
        self.0.try_reserve(1 + header.size()).map_err(|_| OutOfMemory)?;
        self.0.push(header.0);
        Ok(())
    }

    /// Adds a word that is no pointer.
    #[inline(always)]
    pub fn add_word(&mut self, word: impl Into<Word>) {
        self.0.push(word.into().bits());
    }

    /// Adds a pointer to the object that has this place and this header, or will have.
    #[inline(always)]
    pub fn add_link(&mut self, place: usize, header: Header) {
        self.0.push((place * WORD) as u64 + header.kind().tag() as u64);
    }

    /// Copies the objects to a heap, shows the variables among them to `adopt`, and gives the value.
    pub fn unpack(
        &self,
        tables: &Tables<'_>,
        heap: &mut Heap,
        mut adopt: impl FnMut(Object),
    ) -> Result<Value, OutOfMemory> {
        let size = u32::try_from(self.0.len()).map_err(|_| OutOfMemory)? as usize;
        heap.reserve(1 + size)?;
        // One allocation, under a header of long size, holds them all.
        let first = heap.allocate(Header::new(Kind::FIRST_LONG, 0, size, 0));
        for (index, &bits) in self.0.iter().enumerate() {
            first.set(index, Word::from_bits(bits));
        }
        first.set_header(Header::new(Kind::Done, 0, 1, 0));
        let mut place = 0;
        while place <= size {
            // SAFETY: a header lies at the start of that allocation, and after the words of each object but the last.
            let object = unsafe { Object::at(first.address() + place * WORD) };
            scan::in_object(tables, object, |words, index| {
                let link = Value(words.word(index).bits());
                words.set_word(index, if link.is_pointer() { Value(link.0 + first.address() as u64) } else { link });
            });
            if object.header().is(Kind::Variable) {
                adopt(object);
            }
            place += 1 + object.header().size();
        }
        Ok(first.slot())
    }
}
