//! Which pieces of a region are in use.

use std::ops::Range;

/// In the order of their addresses.
pub(super) struct Pieces(Vec<Range<usize>>);

impl Pieces {
    pub const NONE: Pieces = Pieces(Vec::new());

    /// Gives the start of the first gap in a region that has room.
    pub fn take(&mut self, bytes: usize, region: Range<usize>) -> Option<usize> {
        let starts = [region.start].into_iter().chain(self.0.iter().map(|piece| piece.end));
        let ends = self.0.iter().map(|piece| piece.start).chain([region.end]);
        let (index, (start, _)) = starts.zip(ends).enumerate().find(|(_, (start, end))| end - start >= bytes)?;
        self.0.insert(index, start..start + bytes);
        Some(start)
    }

    pub fn release(&mut self, start: usize) {
        self.0.retain(|piece| piece.start != start);
    }
}

#[cfg(test)]
mod tests {
    use super::Pieces;

    #[test]
    fn released_pieces_are_joined_and_used_again() {
        let mut pieces = Pieces::NONE;
        assert_eq!([30, 30, 30, 30].map(|bytes| pieces.take(bytes, 100..200)), [Some(100), Some(130), Some(160), None]);
        pieces.release(130);
        assert_eq!(pieces.take(40, 100..200), None);
        pieces.release(100);
        assert_eq!([50, 10, 10, 1].map(|bytes| pieces.take(bytes, 100..200)), [Some(100), Some(150), Some(190), None]);
    }
}
