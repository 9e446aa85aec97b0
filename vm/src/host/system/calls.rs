//! The primitives that reach outside the machine.

use super::{System, files, platform, process, sockets, zones};
use crate::host::{Datum, Stop};
use std::ffi::OsStr;
use std::path::Path;
use std::time::{Duration, SystemTime};
use tadka_format::Primitive;

impl System {
    pub(super) fn perform(
        &mut self,
        primitive: Primitive,
        operands: &[Datum],
        most_cells: usize,
    ) -> Result<Datum, Stop> {
        let misuse = || Stop::Raise(format!("the primitive `{}` was given a wrong operand", primitive.name()));
        let int = |index: usize| match operands.get(index) {
            Some(Datum::Int(number)) => Ok(*number),
            _ => Err(misuse()),
        };
        let text = |index: usize| match operands.get(index) {
            Some(Datum::Name(name)) => Ok(name.as_os_str()),
            Some(Datum::List(items)) if items.is_empty() => Ok(OsStr::new("")),
            _ => Err(misuse()),
        };
        let count = |index: usize| int(index).map(|count| usize::try_from(count.max(0)).unwrap_or(usize::MAX));
        let is_true = |index: usize| operands.get(index) == Some(&Datum::Bool(true));
        let path = |index: usize| text(index).map(Path::new);
        if !primitive.access().is_harmless() {
            if self.is_sandboxed {
                let access = primitive.access().name();
                return Err(Stop::Raise(format!("the sandbox allows no access to {access} (`{}`)", primitive.name())));
            }
            process::expect_delay();
            process::obey_signal();
        }
        let System { handles, processes, listeners, .. } = self;
        if let Primitive::GetChar
        | Primitive::GetLine
        | Primitive::IsAtEnd
        | Primitive::IsReadable
        | Primitive::GetByteLine = primitive
        {
            handles.follow_file(int(0)?);
        }
        Ok(match primitive {
            Primitive::PutChar => match operands.get(1) {
                Some(Datum::Char(code)) => handles.put_char(int(0)?, *code)?.into(),
                _ => return Err(misuse()),
            },
            Primitive::GetChar => Datum::Char(handles.get_char(int(0)?)?.into()),
            Primitive::OpenFile => handles.open(path(0)?, int(1)?)?.into(),
            Primitive::CloseHandle => handles.close(int(0)?)?.into(),
            Primitive::AbandonHandle => {
                handles.discard(int(0)?);
                handles.close(int(0)?)?.into()
            }
            Primitive::FlushHandle => handles.flush(int(0)?)?.into(),
            Primitive::SeekHandle => handles.seek(int(0)?, int(1)?, int(2)?)?.into(),
            Primitive::IsAtEnd => handles.is_at_end(int(0)?)?.into(),
            Primitive::IsReadable => handles.is_readable(int(0)?).into(),
            Primitive::IsWritable => handles.is_writable(int(0)?).into(),
            Primitive::IsTerminal => handles.is_terminal(int(0)?).into(),
            Primitive::WaitForInput => {
                let Some(Datum::List(items)) = operands.first() else { return Err(misuse()) };
                let numbers = items.iter().map(|item| if let Datum::Int(n) = item { Ok(*n) } else { Err(misuse()) });
                let limit = u64::try_from(int(1)?).ok().map(Duration::from_millis);
                let ready = handles.wait_for_input(&numbers.collect::<Result<Vec<_>, _>>()?, limit)?;
                ready.map_or(-1, |index| index as i64).into()
            }
            Primitive::GetLine => handles.get_line(int(0)?, most_cells)?.into(),
            Primitive::GetChunk => {
                let (chunk, more) = handles.get_chunk(int(0)?)?;
                Datum::Pair(Box::new(chunk.into()), Box::new(more.into()))
            }
            Primitive::GetBytes => {
                Datum::Bytes(handles.get_bytes(int(0)?, is_true(1), (count(2)?, count(3)?), most_cells)?)
            }
            Primitive::GetByteLine => Datum::Bytes(handles.get_byte_line(int(0)?, is_true(1), most_cells)?),
            Primitive::PutBytes => match operands.get(1) {
                Some(Datum::Bytes(bytes)) => handles.put_bytes(int(0)?, bytes)?.into(),
                _ => return Err(misuse()),
            },
            Primitive::MakeBinary => handles.make_binary(int(0)?)?.into(),

            Primitive::Listen => {
                let (port, socket) = listeners.listen(&text(0)?.to_string_lossy(), int(1)?)?;
                Datum::Pair(Box::new(port.into()), Box::new(socket.into()))
            }
            Primitive::Accept => {
                handles.flush_before_waiting()?;
                let limit = u64::try_from(int(1)?).ok().map(Duration::from_millis);
                let Some((peer, connection)) = listeners.accept(int(0)?, limit)? else {
                    return Ok(Datum::List(Vec::new()));
                };
                let handle =
                    handles.adopt_connection(connection).map_err(|cause| Stop::failed("accept a client", &cause))?;
                Datum::List(vec![Datum::Pair(Box::new(peer.into()), Box::new(handle.into()))])
            }
            Primitive::CloseSocket => {
                listeners.close(int(0)?);
                Datum::Unit
            }
            Primitive::Connect => {
                handles.flush_before_waiting()?;
                let connection = sockets::connect(&text(0)?.to_string_lossy(), int(1)?)?;
                handles.adopt_connection(connection).map_err(|cause| Stop::failed("connect", &cause))?.into()
            }

            Primitive::Arguments => self.arguments.clone().into(),
            Primitive::ProgramName => self.program_name.clone().into(),
            Primitive::HostName => platform::host_name().into(),
            Primitive::IsWindows => cfg!(windows).into(),
            Primitive::GetVariable => processes.variable(text(0)?).unwrap_or_default().into(),
            Primitive::SetVariable => processes.set_variable(text(0)?, Some(text(1)?))?.into(),
            Primitive::UnsetVariable => processes.set_variable(text(0)?, None)?.into(),
            Primitive::MachineVersion => {
                [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")]
                    .map(|part| part.parse::<i64>().unwrap_or_default())
                    .to_vec()
                    .into()
            }
            Primitive::InstallDirectory => files::install_directory()?.into(),

            Primitive::IsFile => files::is_file(path(0)?).into(),
            Primitive::IsDirectory => files::is_directory(path(0)?).into(),
            Primitive::SizeOfFile => {
                handles.show_file(path(0)?)?;
                files::size(path(0)?)?.into()
            }
            Primitive::TimeOfFile => {
                handles.show_file(path(0)?)?;
                seconds_since_epoch(files::modified(path(0)?)?).into()
            }
            Primitive::WorkingDirectory => files::working_directory()?.into(),
            Primitive::ChangeDirectory => files::change_directory(path(0)?)?.into(),
            Primitive::ListDirectory => files::list_directory(path(0)?, most_cells)?.into(),
            Primitive::MakeDirectory => files::make_directory(path(0)?)?.into(),
            Primitive::DeleteDirectory => files::delete_directory(path(0)?)?.into(),
            Primitive::DeleteFile => files::delete_file(path(0)?)?.into(),
            Primitive::RenamePath => files::rename(path(0)?, path(1)?)?.into(),

            Primitive::ProcessId => i64::from(std::process::id()).into(),
            Primitive::RunCommand => {
                handles.show_everything()?;
                processes.run(text(0)?)?.into()
            }
            Primitive::StartCommand => {
                handles.show_everything()?;
                let (input, output, errors) = processes.start(text(0)?)?;
                let ends = [(None, Some(input)), (Some(output), None), (Some(errors), None)];
                ends.map(|(source, sink)| handles.adopt(source, sink)).to_vec().into()
            }
            Primitive::ConnectCommand => {
                handles.show_everything()?;
                let (input, output) = processes.connect(text(0)?)?;
                handles.adopt(Some(output), Some(input)).into()
            }
            Primitive::ExitProcess => return Err(Stop::Exit(int(0)? as i32)),
            Primitive::SleepSeconds => {
                handles.flush_before_waiting()?;
                std::thread::sleep(Duration::from_secs(int(0)?.max(0) as u64));
                Datum::Unit
            }

            Primitive::ProcessorTime => (platform::processor_time().as_millis() as i64).into(),
            Primitive::ElapsedTime => (self.start.elapsed().as_millis() as i64).into(),
            Primitive::ClockTime => seconds_since_epoch(SystemTime::now()).into(),
            Primitive::ZoneOffset => {
                let setting = processes.variable(OsStr::new("TZ"));
                zones::offset(setting.as_deref().map(OsStr::to_string_lossy).as_deref(), int(0)?).into()
            }
            _ => return Err(misuse()),
        })
    }
}

fn seconds_since_epoch(time: SystemTime) -> i64 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_secs() as i64,
        Err(before) => -(before.duration().as_secs() as i64),
    }
}
