//! From MIL to an artifact: instruction selection, register allocation and encoding, one function at a time.

mod assembler;
mod constants;
mod exits;
mod liveness;
mod places;
mod registers;
mod select;
mod statements;

use crate::ir::{Function, Module};
use assembler::Assembler;
use places::Places;
use std::fmt;
use tadka_core::Rep;
use tadka_format::{Builder, FunctionCode, MAX_ARITY, MAX_REGISTERS, MAX_ROWS};

/// The program passes a limit of the artifact format.
#[derive(Debug)]
pub struct EmitError(String);

impl fmt::Display for EmitError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for EmitError {}

fn within(count: usize, limit: usize, owner: impl FnOnce() -> String, what: &str) -> Result<(), EmitError> {
    if count <= limit { Ok(()) } else { Err(EmitError(format!("{} needs more than {limit} {what}", owner()))) }
}

/// The bytes of the artifact. With `strip` it has no names of functions and no places.
pub fn emit(module: &Module, strip: bool) -> Result<Vec<u8>, EmitError> {
    let program = || "the program".to_string();
    within(module.functions.len(), MAX_ROWS, program, "functions")?;
    within(module.constructors.len(), MAX_ROWS, program, "constructors")?;
    let (mut builder, mut places) = (Builder::default(), Places::default());
    for (number, constructor) in (0..).zip(&module.constructors) {
        within(constructor.fields.len(), MAX_ARITY, || format!("`{}`", constructor.name), "fields")?;
        builder.add_constructor(&constructor.name, &constructor.fields);
        let owner = module_of(&module.types[constructor.owner.0 as usize].name);
        if builder.names.modules.last().is_none_or(|(_, last)| last != owner) {
            builder.names.modules.push((number, owner.into()));
        }
    }
    for function in &module.functions {
        emit_function(module, function, &mut builder, &mut places)?;
    }
    let (names, entry) = (&mut builder.names, module.entry.clone());
    names.entry = entry.function.0;
    names.is_action = entry.is_action;
    names.variables = entry.variables;
    names.module = entry.module;
    builder.interface = entry.interface;
    builder.finish(strip).ok_or_else(|| EmitError("the artifact would be larger than 4 GiB".into()))
}

/// The module in a qualified name of a type. The built-in types have none, and belong to the Prelude.
fn module_of(name: &str) -> &str {
    name.rsplit_once('.').map_or("Prelude", |(module, _)| module)
}

fn emit_function(
    module: &Module,
    function: &Function,
    builder: &mut Builder,
    places: &mut Places,
) -> Result<(), EmitError> {
    let owner = || {
        let place = &module.places[function.place];
        format!("{}:{}: `{}`", place.file, place.line, function.name)
    };
    let widest = function.blocks.iter().flat_map(|block| {
        block.statements.iter().map(|statement| statement.operands.len()).chain([block.operands.len()])
    });
    within(
        widest.max().unwrap_or(0).max(function.params().len()),
        MAX_ARITY,
        owner,
        "arguments or captured variables",
    )?;
    let selected = select::select(module, function);
    let mut assembler = Assembler::new(module, &selected, builder);
    assembler.assemble();
    within(assembler.registers.count(), MAX_REGISTERS, owner, "values at once")?;
    let registers = assembler.registers.count();
    let (mut code, runs) = assembler.encode();
    if module.fuses {
        tadka_format::fuse(&mut code);
    }
    for (offset, place) in runs {
        places.start_run(module, builder, builder.code_size() + offset, place);
    }
    let params: Vec<Rep> = function.params().iter().map(|param| function.reps[param.index()]).collect();
    let (returns, selector) = (&function.returns, function.selector);
    builder.add_function(&FunctionCode { code: &code, registers, params: &params, returns, selector });
    builder.debug.functions.push(function.name.to_string());
    Ok(())
}
