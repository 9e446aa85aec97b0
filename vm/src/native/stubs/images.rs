//! Each batch starts with the stubs, so that short jumps reach them. They are assembled once for each style, and then copied.

use super::{Assembler, Label, MacroAssembler, Shared, Stubs, Style};

struct Image {
    style: Style,
    code: Vec<u8>,
    /// The offset of each label that [`Stubs::new`] makes, in order.
    labels: Vec<Option<usize>>,
    shared: Shared,
}

/// The stubs of one program.
#[derive(Default)]
pub(in crate::native) struct Images(Vec<Image>);

impl Images {
    /// An assembler that holds the stubs, for a program of so many functions.
    pub fn start_batch(&mut self, functions: usize, style: Style) -> Option<(Assembler, Stubs, Shared)> {
        let style = Style { long: false, ..style };
        if self.0.iter().all(|image| image.style != style) {
            self.0.push(Image::new(functions, style)?);
        }
        let (image, mut assembler) = (self.0.iter().find(|image| image.style == style)?, Assembler::new());
        let (stubs, labels) = new_stubs(&mut assembler, style);
        assembler.data(&image.code);
        for (label, offset) in labels.into_iter().zip(&image.labels) {
            offset.inspect(|&offset| assembler.bind_at(label, offset));
        }
        Some((assembler, stubs, image.shared.clone()))
    }
}

impl Image {
    fn new(functions: usize, style: Style) -> Option<Image> {
        let mut assembler = Assembler::new();
        let (stubs, labels) = new_stubs(&mut assembler, style);
        let shared = stubs.write(&mut assembler, functions, style);
        let labels = labels.into_iter().map(|label| assembler.offset_of(label)).collect();
        Some(Image { style, code: assembler.finish()?, labels, shared })
    }
}

/// The stubs of a new assembler, with all their labels. Each new assembler gives the same labels in the same order.
fn new_stubs(assembler: &mut Assembler, style: Style) -> (Stubs, Vec<Label>) {
    let stubs = Stubs::new(assembler, style);
    let (end, mut twin) = (assembler.label(), Assembler::new());
    (stubs, std::iter::repeat_with(|| twin.label()).take_while(|&label| label != end).collect())
}
