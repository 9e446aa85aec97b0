//! Keeps the tables of `docs/format.md` in step with the instruction table and the primitive table.
//!
//! `TADKA_BLESS=1 cargo test --test format_page` rewrites them.

use tadka_format::{Count, Fused, Opcode, OperandKind, Primitive};

fn kind(kind: OperandKind) -> String {
    let counted = |count, noun: &str| match count {
        Count::Fixed(1) => format!("1 {noun}"),
        Count::Fixed(count) => format!("{count} {noun}s"),
        Count::Listed => format!("{noun}s"),
    };
    match kind {
        OperandKind::Read(rep) => format!("read {rep}"),
        OperandKind::Write(rep) => format!("write {rep}"),
        OperandKind::Arguments(count) => counted(count, "argument"),
        OperandKind::Results(count) => counted(count, "result"),
        OperandKind::Targets(count) => counted(count, "target"),
        other => format!("{other:?}").to_lowercase(),
    }
}

fn instructions() -> String {
    let rows = Opcode::ALL.iter().map(|&opcode| {
        let operands = opcode.operand_names().iter().zip(opcode.operands()).map(|(name, &it)| match kind(it) {
            kind if kind == *name => format!("`{name}`"),
            kind => format!("`{name}`: {kind}"),
        });
        format!(
            "| `{:02x}` | {} | {opcode:?} | {} |{} |\n",
            opcode as u8,
            opcode.since(),
            Vec::from_iter(operands).join(", "),
            opcode.meaning()
        )
    });
    format!("| Opcode | Since | Name | Operands | Meaning |\n|---|---|---|---|---|\n{}", String::from_iter(rows))
}

fn fused() -> String {
    let cell = |Fused { opcode, run, since }: &Fused| {
        format!(
            "| `{opcode:02x}` | {since} | {} ",
            Vec::from_iter(run.iter().map(|part| format!("{part:?}"))).join(", ")
        )
    };
    let rows = tadka_format::FUSED.chunks(2).map(|pair| String::from_iter(pair.iter().map(cell)) + "|\n");
    format!("| Opcode | Since | Run | Opcode | Since | Run |\n|---|---|---|---|---|---|\n{}", String::from_iter(rows))
}

fn primitives() -> String {
    let rows = Primitive::ALL.iter().map(|&primitive| {
        let params = Vec::from_iter(primitive.params().iter().map(ToString::to_string)).join(", ");
        let (number, name, result, meaning) =
            (primitive as u16, primitive.name(), primitive.result(), primitive.meaning());
        let (since, access) = (primitive.since(), primitive.access().name());
        format!("| {number} | {since} | {name} | ({params}) → {result} | {access} |{meaning} |\n")
    });
    format!(
        "| Number | Since | Name | Operands and result | Access | Meaning |\n|---|---|---|---|---|---|\n{}",
        String::from_iter(rows)
    )
}

#[test]
fn the_page_lists_every_instruction_and_primitive() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/format.md");
    let page = std::fs::read_to_string(path).unwrap();
    let mut expected = page.clone();
    for (name, table) in [("instructions", instructions()), ("fused", fused()), ("primitives", primitives())] {
        let mark = format!("<!-- {name} -->\n");
        let start = expected.find(&mark).unwrap() + mark.len();
        expected.replace_range(start..start + expected[start..].find("<!-- end -->").unwrap(), &table);
    }
    if std::env::var_os("TADKA_BLESS").is_some() {
        return std::fs::write(path, expected).unwrap();
    }
    assert!(page == expected, "docs/format.md is out of date; see the top of tests/format_page.rs");
    assert!(page.contains(&format!("specifies versions 1 to {}", tadka_format::VERSION)));
}
