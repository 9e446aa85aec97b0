//! The numbers of a released version keep their meaning for ever.
//!
//! `released/N.txt` lists all that version N added. Nothing writes those files, and a line in them must never change.

use tadka_format::{Builtin, FUSED, Opcode, Primitive, VERSION};

const RELEASED: [&str; 2] = [include_str!("released/1.txt"), include_str!("released/2.txt")];

fn added_in(version: u32) -> Vec<String> {
    let mut lines = Vec::new();
    for opcode in Opcode::ALL.iter().filter(|opcode| opcode.since() == version) {
        lines.push(format!("opcode {:#04x} {opcode:?} {:?} {:?}", *opcode as u8, opcode.form(), opcode.operands()));
    }
    for fused in FUSED.iter().filter(|fused| fused.since == version) {
        lines.push(format!("fused {:#04x} {:?}", fused.opcode, fused.run));
    }
    for &primitive in Primitive::ALL.iter().filter(|primitive| primitive.since() == version) {
        let (params, result, access) = (primitive.params(), primitive.result(), primitive.access().name());
        lines.push(format!("primitive {} {} {params:?} {result:?} {access}", primitive as u16, primitive.name()));
    }
    for builtin in Builtin::ALL.into_iter().filter(|_| version == 1) {
        lines.push(format!("constructor {} {} {}", builtin as u32, builtin.name(), builtin.arity()));
    }
    lines
}

#[test]
fn released_numbers_keep_their_meaning() {
    for (version, pinned) in (1..).zip(RELEASED) {
        assert_eq!(added_in(version), Vec::from_iter(pinned.lines()), "version {version}");
    }
}

#[test]
fn all_that_is_new_shares_one_version() {
    assert!(VERSION as usize <= RELEASED.len() + 1);
    let opcodes = Opcode::ALL.iter().map(|opcode| opcode.since()).chain(FUSED.iter().map(|fused| fused.since));
    let mut versions = opcodes.chain(Primitive::ALL.iter().map(|primitive| primitive.since()));
    assert!(versions.all(|version| (1..=VERSION).contains(&version)));
}
