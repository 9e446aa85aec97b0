//! For each rule of the verifier, an artifact that breaks it. Most differ from a sound one in a single place.

use Opcode::{Call0, Call1, Fail, IfIs, Jump, LoadFloat, LoadImmediate, Return, ReturnImmediate};
use Rep::{Any, Evaluated, Float};
use tadka_format::{
    Artifact, Builder, Builtin, Constant, Demand, FunctionCode, Instruction, Live, NarrowingPattern, Opcode,
    OperandKind, Primitive, Register, Rep, Returns, Selector, Site,
};

const ONE: i64 = 3;
const CONS: i64 = Builtin::Cons as i64;
/// Constructors that follow the built-in ones.
const STRICT: i64 = Builtin::ALL.len() as i64;
const RAW: i64 = STRICT + 1;
/// The functions that follow the entry.
const TAKES_ANY: i64 = 1;
const TAKES_EVALUATED: i64 = 2;
const TAKES_FLOAT: i64 = 3;
const GIVES_FLOAT: i64 = 4;
const GIVES_FIELDS: i64 = 5;
const VALUE: Returns = Returns::One(Any);

/// The `Read` operands are the first of `sources`, and the arguments the rest.
fn op(opcode: Opcode, number: i64, sources: &[u16], writes: &[u16]) -> Instruction {
    let registers = |numbers: &[u16]| numbers.iter().copied().map(Register).collect();
    let (reads, arguments) =
        sources.split_at(opcode.operands().iter().filter(|it| matches!(it, OperandKind::Read(_))).count());
    let site = Site { size: 1, ..Site::default() };
    Instruction {
        number,
        reads: registers(reads),
        arguments: registers(arguments),
        writes: registers(writes),
        site,
        ..Instruction::new(opcode)
    }
}

fn fail() -> Instruction {
    Instruction::new(Fail)
}

fn to(distance: i32, instruction: Instruction) -> Instruction {
    Instruction { targets: vec![distance], ..instruction }
}

fn at(site: Site, instruction: Instruction) -> Instruction {
    Instruction { site, ..instruction }
}

fn encode(code: &[Instruction]) -> Vec<u8> {
    let mut bytes = Vec::new();
    code.iter().for_each(|instruction| instruction.encode(&mut bytes));
    bytes
}

fn add(builder: &mut Builder, params: &[Rep], returns: Returns, code: &[u8]) {
    builder.add_function(&FunctionCode { code, registers: 4, params, returns: &returns, selector: None });
}

fn sound() -> Builder {
    let mut builder = Builder::default();
    Builtin::ALL.into_iter().for_each(|builtin| builder.add_constructor(builtin.name(), &vec![Any; builtin.arity()]));
    builder.add_constructor("Strict", &[Evaluated]);
    builder.add_constructor("Raw", &[Float]);
    let fields = Returns::Fields(vec![Any, Any]);
    let signatures: [(&[Rep], _); 6] = [
        (&[], VALUE),
        (&[Any], VALUE),
        (&[Evaluated], VALUE),
        (&[Float], VALUE),
        (&[], Returns::One(Float)),
        (&[], fields),
    ];
    signatures.into_iter().for_each(|(params, returns)| add(&mut builder, params, returns, &[Fail as u8]));
    builder
}

fn verdict(bytes: Vec<u8>) -> Result<(), String> {
    Artifact::from_bytes(bytes).and_then(|artifact| artifact.verify_all()).map_err(|reason| reason.to_string())
}

#[track_caller]
fn refused_bytes(complaint: &str, bytes: Vec<u8>) {
    let reason = verdict(bytes).expect_err(complaint);
    assert!(reason.contains(complaint), "wanted {complaint:?}, got {reason:?}");
}

#[track_caller]
fn refused_when(complaint: &str, change: impl FnOnce(&mut Builder)) {
    let mut builder = sound();
    change(&mut builder);
    refused_bytes(complaint, builder.finish(true).unwrap());
}

/// The code starts with any value in `r0`, an evaluated one in `r1` and a raw float in `r2`.
#[track_caller]
fn refused(complaint: &str, code: &[Instruction]) {
    refused_when(complaint, |builder| add(builder, &[Any, Evaluated, Float], VALUE, &encode(code)));
}

#[test]
fn guards() {
    use Opcode::{MatchClosure, MatchThunk, MatchValue, Settle};
    let guarded = |instruction: Instruction, then: Instruction, otherwise: Instruction| {
        let distance = encode(&[to(0, instruction.clone()), then.clone()]).len();
        [to(distance as i32, instruction), then, otherwise]
    };
    let returning = |register| op(Return, 0, &[register], &[]);
    refused("r3 is not set", &guarded(op(MatchValue, 0, &[0], &[3]), returning(3), returning(3)));
    refused("r2 does not hold", &guarded(op(MatchValue, 0, &[2], &[3]), fail(), fail()));
    refused("r0 does not hold", &guarded(op(MatchClosure, TAKES_ANY, &[0], &[]), fail(), fail()));
    refused("must lack an argument", &guarded(op(MatchClosure, TAKES_ANY, &[1], &[3]), fail(), fail()));
    refused("no such function", &guarded(op(MatchClosure, 99, &[1], &[]), fail(), fail()));
    refused("number of captures", &guarded(op(MatchThunk, TAKES_ANY, &[0], &[2, 3]), fail(), fail()));
    refused("cannot hold a raw float", &guarded(op(MatchThunk, TAKES_FLOAT, &[0], &[3]), fail(), fail()));
    refused("r3 does not hold", &guarded(op(MatchThunk, TAKES_ANY, &[0], &[3]), returning(3), fail()));
    refused("r3 is not set", &guarded(op(MatchThunk, TAKES_EVALUATED, &[0], &[3]), returning(3), returning(3)));
    refused("r0 does not hold", &[op(Settle, 0, &[0, 0], &[]), fail()]);
}

/// Sets a word of the header, or of a section, and mends the checksum.
fn patched(mut builder: Builder, section: Option<usize>, index: usize, word: u32) -> Vec<u8> {
    builder.constant(Constant::Float(0));
    let mut bytes = builder.finish(true).unwrap();
    let start = section.map_or(0, |kind| u32::from_le_bytes(bytes[28 + 12 * kind..][..4].try_into().unwrap()) as usize);
    bytes[start + 4 * index..][..4].copy_from_slice(&word.to_le_bytes());
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn sound_code_passes() {
    let mut builder = sound();
    let site = Site { size: 4, live: Live(0b10), dst: Register(0), demand: Demand::RIGID };
    let code =
        [at(site, op(Call1, TAKES_FLOAT, &[2], &[])), op(Opcode::Add, 0, &[0, 1], &[3]), op(Return, 0, &[3], &[])];
    add(&mut builder, &[Any, Evaluated, Float], VALUE, &encode(&code));
    assert_eq!(verdict(builder.finish(true).unwrap()), Ok(()));
}

#[test]
fn an_unknown_section_is_ignored_only_if_it_is_optional() {
    // The debug section, which is empty, gets another kind.
    let mut bytes = patched(sound(), None, 24, 1 << 31 | 7);
    refused_bytes("is unknown", bytes.clone());
    bytes[8] = 2;
    assert_eq!(verdict(bytes), Ok(()));
}

#[test]
fn an_unknown_representation_is_refused() {
    // The pool starts with the empty list, and then the fields of `(:)`.
    refused_bytes("unknown representation", patched(sound(), Some(4), 2, 3));
}

#[test]
fn the_container() {
    refused_bytes("not a Tadka artifact", patched(sound(), None, 0, 0));
    refused_bytes("format version 3, and this Tadka reads versions 1 to 2", patched(sound(), None, 2, 3));
    refused_bytes("format version 0", patched(sound(), None, 2, 0));
    refused_bytes("truncated", patched(sound(), None, 4, u32::MAX));
    refused_bytes("section 9 is unknown", patched(sound(), None, 6, 9));
    refused_bytes("section 0 is unknown or lies outside", patched(sound(), None, 7, 4));
    refused_bytes("section 0 is unknown or lies outside", patched(sound(), None, 8, 1 << 20));
    refused_bytes("names cannot be read", patched(sound(), Some(5), 0, u32::MAX));
    let mut damaged = sound().finish(true).unwrap();
    damaged[120] ^= 1;
    refused_bytes("checksum", damaged);
}

#[test]
fn constructors_and_constants() {
    refused_when("a constructor has no name", |builder| builder.names.constructors.truncate(1));
    refused_when("a built-in constructor is missing", |builder| *builder = Builder::default());
    refused_when("too many rows", |builder| (0..tadka_format::MAX_ROWS).for_each(|_| builder.add_constructor("", &[])));
    refused_bytes("a built-in constructor has other fields", patched(sound(), Some(2), CONS as usize, 0));
    refused_bytes("a constructor is malformed", patched(sound(), Some(2), STRICT as usize, 1 << 20));
    refused_when("a constructor is malformed", |builder| builder.add_constructor("Wide", &[Any; 4095]));
    refused_when("a raw field comes too late", |builder| builder.add_constructor("Late", &[Float; 25]));
    refused_bytes("constant 0: it is malformed", patched(sound(), Some(3), 0, 5));
    refused_when("a character is out of range", |builder| _ = builder.constant(Constant::String(vec![0x11_0000])));
    refused_when("there is no such function", |builder| _ = builder.constant(Constant::Function(99)));
    refused_when("a closure must lack an argument", |builder| _ = builder.constant(Constant::Function(0)));
    refused_when("a closure must accept any value", |builder| {
        _ = builder.constant(Constant::Function(TAKES_EVALUATED as u32))
    });
}

#[test]
fn rows_of_functions() {
    refused_when("the entry is missing", |builder| builder.names.entry = 99);
    refused_when("the entry has the wrong signature", |builder| builder.names.entry = TAKES_ANY as u32);
    refused_when("the entry has the wrong signature", |builder| builder.names.entry = GIVES_FLOAT as u32);
    refused_bytes("its row is malformed", patched(sound(), Some(1), 8 + 4, 3));
    refused_bytes("outside the code section", patched(sound(), Some(1), 8 + 1, 99));
    refused_bytes("must follow that of the last", patched(sound(), Some(1), 8, 0));
    refused_bytes("number of registers is out of range", patched(sound(), Some(1), 8 + 2, 0));
    refused_bytes("number of registers is out of range", patched(sound(), Some(1), 8 + 2, 1 << 16));
    for (constructor, field) in [(CONS as u32, 2), (RAW as u32, 0), (99, 0)] {
        let selector = Some(Selector { constructor, field });
        let function = FunctionCode { code: &[Fail as u8], registers: 1, params: &[Any], returns: &VALUE, selector };
        refused_when("it cannot be that selector", |builder| builder.add_function(&function));
    }
}

#[test]
fn decoding_and_jumps() {
    refused_when("there is no instruction at 0", |builder| add(builder, &[], VALUE, &[0x90]));
    refused_when("there is no instruction at 0", |builder| add(builder, &[], VALUE, &[Return as u8, 0]));
    refused("the code runs past its end", &[op(LoadImmediate, ONE, &[], &[0])]);
    refused("a jump goes back without a poll", &[to(0, op(Jump, 0, &[], &[]))]);
    refused("a jump leads to no instruction", &[to(1, op(Jump, 0, &[], &[])), fail()]);
    refused("a jump leads to no instruction", &[to(-9, op(Opcode::Loop, 0, &[], &[]))]);
}

#[test]
fn registers_and_representations() {
    refused("r3 is not set", &[op(Return, 0, &[3], &[])]);
    refused("r3 is not set", &[op(Opcode::Move, 0, &[3], &[0]), fail()]);
    refused("a register lies outside the frame", &[op(LoadImmediate, ONE, &[], &[4]), fail()]);
    refused("r0 does not hold the representation `evaluated`", &[op(Return, 0, &[0], &[])]);
    refused("r2 does not hold the representation `any`", &[op(Opcode::TailEval, 0, &[2], &[])]);
    refused("r1 does not hold the representation `float`", &[op(Opcode::SquareRoot, 0, &[1], &[3]), fail()]);
    // A value on one path and a raw float on the other.
    refused(
        "r1 is not set",
        &[to(22, op(IfIs, ONE, &[1], &[])), op(LoadFloat, 0, &[], &[1]), op(Return, 0, &[1], &[])],
    );
    // The second turn of a loop.
    let again = Instruction { live: Live(0b1), ..to(-9, op(Opcode::Loop, 0, &[], &[])) };
    refused("r1 is not set", &[op(Opcode::AddInteger, 1, &[1], &[3]), again]);
}

#[test]
fn operands() {
    refused("an immediate is malformed", &[op(ReturnImmediate, 8, &[], &[])]);
    refused("the constructor has fields", &[op(ReturnImmediate, 16 * CONS + 6, &[], &[])]);
    refused("there is no such constant", &[op(Opcode::LoadConstant, 0, &[], &[0]), fail()]);
    refused("the divisor is not positive", &[op(Opcode::DivInteger, 0, &[1], &[0]), fail()]);
    refused("there is no such primitive", &[op(Opcode::Primitive, 999, &[], &[0]), fail()]);
    refused("the number of arguments is wrong", &[op(Opcode::Primitive, Primitive::Chr as i64, &[], &[0]), fail()]);
}

#[test]
fn stack_maps_and_sites() {
    let call =
        |size, live| at(Site { size, live: Live(live), dst: Register(3), ..Site::default() }, op(Call0, 0, &[], &[]));
    refused("a stack map names a register that holds no value", &[call(4, 0b100), fail()]);
    refused("a stack map names a register that holds no value", &[call(2, 0b10), fail()]);
    refused("a stack map names a register that holds no value", &[call(4, Live::pooled(1 << 20).0), fail()]);
    refused("r1 is not set", &[call(4, 0b1), op(Return, 0, &[1], &[])]);
    refused("r2 is not set", &[call(3, 0), op(Opcode::SquareRoot, 0, &[2], &[2]), fail()]);
    refused("r3 does not hold the representation `evaluated`", &[call(1, 0), op(Return, 0, &[3], &[])]);
    refused("a site's size is out of range", &[call(0, 0), fail()]);
    refused("a site's size is out of range", &[call(6, 0), fail()]);
    refused("r0 is not set", &[op(Opcode::Thunk1, TAKES_ANY, &[0], &[3]), fail()]);
    let choice = Instruction {
        live: Live(0b11),
        ..at(Site { size: 3, ..Site::default() }, to(24, op(Opcode::Choice, 0, &[], &[])))
    };
    refused("r1 is not set", &[choice, op(Return, 0, &[1], &[]), fail()]);
}

#[test]
fn patterns() {
    let cases: [(&str, &[NarrowingPattern]); 4] = [
        ("a flexible site has no patterns", &[]),
        ("a variable cannot stand in the constructor's fields", &[NarrowingPattern::Constructor(STRICT as u32)]),
        ("there is no such constant", &[NarrowingPattern::Constant(0)]),
        ("a pattern is malformed", &[NarrowingPattern::Immediate(tadka_format::Immediate::Char(0x11_0000))]),
    ];
    for (complaint, patterns) in cases {
        refused_when(complaint, |builder| {
            let site = Site { size: 1, demand: builder.flexible(patterns), ..Site::default() };
            add(builder, &[Any], VALUE, &encode(&[at(site, op(Opcode::Eval, 0, &[0], &[])), fail()]));
        });
    }
}

#[test]
fn calls_and_returns() {
    refused("there is no such function", &[op(Call0, 99, &[], &[]), fail()]);
    refused("the number of arguments is wrong", &[op(Call0, TAKES_ANY, &[], &[]), fail()]);
    refused("the number of arguments is wrong", &[op(Opcode::TailApplyMany, 0, &[0], &[])]);
    refused("r0 does not hold the representation `evaluated`", &[op(Opcode::TailCall1, TAKES_EVALUATED, &[0], &[])]);
    refused("the callee gives another kind of result", &[op(Opcode::TailCall0, GIVES_FLOAT, &[], &[])]);
    refused("the function gives no raw float", &[op(Opcode::ReturnFloat, 0, &[2], &[])]);
    refused("the function gives no fields", &[op(Opcode::ReturnFields, 0, &[0], &[])]);
    for code in [op(ReturnImmediate, ONE, &[], &[]), op(Opcode::TailApply1, 0, &[0, 0], &[])] {
        refused_when("the function gives no value", |builder| {
            add(builder, &[Any], Returns::One(Float), &encode(&[code]))
        });
    }
    let (call, receive) = (op(Call0, GIVES_FIELDS, &[], &[]), |fields| op(Opcode::Receive, 0, &[], fields));
    refused("fields and `Receive` must go together", &[call.clone(), fail()]);
    refused("fields and `Receive` must go together", &[receive(&[0, 1]), fail()]);
    refused("the number of fields is wrong", &[call.clone(), receive(&[0]), fail()]);
    refused("a jump leads to a `Receive`", &[to(28, op(IfIs, ONE, &[1], &[])), call, receive(&[0, 1]), fail()]);
}

#[test]
fn objects() {
    let keeping = |instruction| Instruction { live: Live(0b11), ..instruction };
    let build = |opcode, number, sources: &[u16]| [keeping(op(opcode, number, sources, &[3])), fail()];
    refused("there is no such constructor with fields", &build(Opcode::ConstructMany, Builtin::Nil as i64, &[]));
    refused("the number of arguments is wrong", &build(Opcode::Construct1, CONS, &[0]));
    refused("r0 does not hold the representation `evaluated`", &build(Opcode::Construct1, STRICT, &[0]));
    refused("the constructor has raw fields", &build(Opcode::Construct1, RAW, &[2]));
    refused("a closure must lack an argument", &build(Opcode::Closure1, TAKES_ANY, &[0]));
    refused("a thunk or closure cannot hold a raw float", &build(Opcode::Thunk1, TAKES_FLOAT, &[2]));
    refused("a thunk or closure must give a value", &build(Opcode::ThunkMany, GIVES_FLOAT, &[]));
    refused("the number of arguments is wrong", &build(Opcode::LoadCached, TAKES_ANY, &[]));
}

#[test]
fn matches() {
    let field = |index| op(Opcode::Field, index, &[1], &[3]);
    refused("the constructor is not known", &[field(0), fail()]);
    refused("there is no such field", &[to(18, op(Opcode::Match, CONS, &[1], &[])), field(2), fail()]);
    refused("the constructor is not known", &[to(11, op(Opcode::Match, CONS, &[1], &[])), field(0), fail()]);
    refused("the number of fields is wrong", &[to(13, op(Opcode::Match1, CONS, &[1], &[3])), fail()]);
    refused("there is no such constructor", &[to(13, op(Opcode::Switch, RAW + 1, &[1], &[])), fail()]);
}

#[test]
fn the_work_is_bounded() {
    let (wide, test) = (op(LoadImmediate, ONE, &[], &[60_000]), to(11, op(IfIs, ONE, &[60_000], &[])));
    let code = encode(&[vec![wide], vec![test; 2000], vec![fail()]].concat());
    let function = FunctionCode { code: &code, registers: 60_001, params: &[], returns: &VALUE, selector: None };
    refused_when("too complex to verify", |builder| builder.add_function(&function));
}

#[test]
fn a_fused_opcode_needs_its_run() {
    let mut code = encode(&[op(Opcode::Add, 0, &[1, 1], &[3]), op(Return, 0, &[3], &[])]);
    let plain = code.clone();
    tadka_format::fuse(&mut code);
    assert!(code[0] != plain[0] && code[1..] == plain[1..]);
    let mut builder = sound();
    add(&mut builder, &[Any, Evaluated], VALUE, &code);
    assert_eq!(verdict(builder.finish(true).unwrap()), Ok(()));

    code[plain.len() - Return.least_width()] = Opcode::TailEval as u8;
    refused_when("before its run", |builder| add(builder, &[Any, Evaluated], VALUE, &code));
}
