//! The flags of `run`, as `build --exe` takes them.

use crate::machine_flags::MachineFlags;
use clap::error::{Error, ErrorKind};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

pub struct CarriedFlags {
    pub machine: MachineFlags,
    /// Those that were given, as `--NAME` or `--NAME=VALUE`.
    pub words: Vec<String>,
}

fn known_flags() -> Vec<Arg> {
    MachineFlags::augment_args(Command::new("run")).get_arguments().cloned().collect()
}

impl Args for CarriedFlags {
    fn augment_args(command: Command) -> Command {
        let for_executable = |flag: Arg| match flag.get_long() {
            Some("plugin") => flag.help("Leave to this plugin the `external` operations that it supplies"),
            _ => flag.requires("exe").help_heading("Running, for --exe to carry"),
        };
        command.args(known_flags().into_iter().map(for_executable))
    }

    fn augment_args_for_update(command: Command) -> Command {
        CarriedFlags::augment_args(command)
    }
}

impl FromArgMatches for CarriedFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<CarriedFlags, Error> {
        let mut words = Vec::new();
        for flag in known_flags() {
            let id = flag.get_id().as_str();
            let (Some(name), Some(ValueSource::CommandLine)) = (flag.get_long(), matches.value_source(id)) else {
                continue;
            };
            for value in matches.get_raw(id).into_iter().flatten() {
                let value = value.to_str().ok_or_else(|| Error::new(ErrorKind::InvalidUtf8))?;
                words.push(if flag.get_action().takes_values() {
                    format!("--{name}={value}")
                } else {
                    format!("--{name}")
                });
            }
        }
        Ok(CarriedFlags { machine: MachineFlags::from_arg_matches(matches)?, words })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        *self = CarriedFlags::from_arg_matches(matches)?;
        Ok(())
    }
}
