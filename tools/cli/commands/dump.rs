//! `dump`.

use crate::compiler::{Compiler, CompilerFlags, without_warnings};
use crate::messages::{self, Failure, Status};
use crate::program_file::ProgramFile;
use clap::{Args, ValueEnum};
use std::path::PathBuf;
use tadka_aot::Goal;

#[derive(Args)]
pub struct Dump {
    /// A .curry or .lcurry source, a package folder, or for `--stage bytecode` and `native` a .tdk artifact
    program: PathBuf,
    /// What to print
    #[arg(long, value_enum)]
    stage: Stage,
    /// The function to start from
    #[arg(long, value_name = "NAME", default_value = "main")]
    main: String,
    #[command(flatten)]
    compiler: CompilerFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    Core,
    CoreOpt,
    Mil,
    Bytecode,
    Native,
}

impl From<Stage> for tadka_aot::Stage {
    fn from(stage: Stage) -> tadka_aot::Stage {
        match stage {
            Stage::Core => tadka_aot::Stage::Core,
            Stage::CoreOpt => tadka_aot::Stage::OptimizedCore,
            Stage::Mil => tadka_aot::Stage::Mil,
            Stage::Bytecode | Stage::Native => tadka_aot::Stage::Bytecode,
        }
    }
}

pub fn dump(command: Dump) -> Result<Status, Failure> {
    let text = match ProgramFile::read(&command.program).map_err(Failure::refused)? {
        ProgramFile::Source(file) => {
            let compiler = Compiler::new(Some(&file), without_warnings(command.compiler.options()));
            let goal = Goal::Function { file, name: command.main };
            match command.stage {
                Stage::Native => tadka_vm::native_listing(&compiler.load(goal, None)?),
                stage => compiler.dump(goal, stage.into())?,
            }
        }
        ProgramFile::Artifact(artifact) if command.stage == Stage::Bytecode => tadka_format::disassemble(&artifact),
        ProgramFile::Artifact(artifact) if command.stage == Stage::Native => tadka_vm::native_listing(&artifact),
        ProgramFile::Artifact(_) => {
            return Err(Failure::usage("an artifact holds only `--stage bytecode` and `native`".into()));
        }
    };
    messages::print(&text)
}
