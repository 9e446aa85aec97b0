//! The machine's host in a JavaScript engine. It has streams, arguments, an environment and clocks, and no files,
//! processes or threads.

use crate::imports;
use crate::streams::Streams;
use std::collections::BTreeMap;
use std::time::Duration;
use tadka_format::{Access, Primitive};
use tadka_vm::{Clock, Conversion, Datum, Host, HostFunction, Stop};

/// The script `build` links the module with this much at most. No address then comes near the end of 32 bits.
const MEMORY_BYTES: u64 = 2 << 30;
/// A program that sleeps wakes this often, to poll and to look at its time limit.
const NAP: Duration = Duration::from_millis(20);

pub struct JavaScript {
    pub functions: BTreeMap<String, HostFunction>,
    streams: Streams,
    arguments: Vec<String>,
    /// A sandbox has none.
    environment: Option<BTreeMap<String, String>>,
    program_name: String,
    start: Duration,
    timeout: Option<Duration>,
}

fn now() -> Duration {
    Duration::from_micros((imports::steady_time() * 1000.0) as u64)
}

impl JavaScript {
    pub fn new(
        arguments: Vec<String>,
        environment: Option<BTreeMap<String, String>>,
        timeout: Option<Duration>,
    ) -> JavaScript {
        let (functions, streams) = Default::default();
        JavaScript { functions, streams, arguments, environment, program_name: String::new(), start: now(), timeout }
    }

    fn elapsed(&self) -> Duration {
        now().saturating_sub(self.start)
    }

    fn sleep(&self, time: Duration) -> Result<(), Stop> {
        let end = now().saturating_add(time);
        while let Some(left) = end.checked_sub(now()).filter(|left| !left.is_zero()) {
            if self.timeout.is_some_and(|timeout| self.elapsed() >= timeout) {
                return Err(Stop::Limit("running time"));
            }
            self.expect_delay();
            imports::sleep(left.min(NAP).as_secs_f64() * 1000.0);
        }
        Ok(())
    }

    /// Input is always taken to be ready, since JavaScript cannot be asked without waiting for it.
    fn wait_for_input(&self, handles: &[Datum], milliseconds: i64) -> Result<i64, Stop> {
        if let Some(&Datum::Int(handle)) = handles.first() {
            return self.streams.check_readable(handle).map(|()| 0);
        }
        self.sleep(Duration::from_millis(milliseconds.max(0) as u64)).map(|()| -1)
    }

    fn use_environment(&mut self, primitive: Primitive, operands: Operands<'_>) -> Result<Datum, Stop> {
        let Some(variables) = &mut self.environment else { return Err(no_access("the sandbox allows", primitive)) };
        if primitive == Primitive::HostName {
            return Ok(Datum::Text("localhost".into()));
        }
        let name = operands.text(0)?;
        match primitive {
            Primitive::GetVariable => return Ok(variables.get(&name).cloned().unwrap_or_default().into()),
            _ if name.is_empty() || name.contains(['=', '\0']) => {
                return Err(Stop::Raise(format!("`{name}` cannot name an environment variable")));
            }
            Primitive::SetVariable => variables.insert(name, operands.text(1)?),
            Primitive::UnsetVariable => variables.remove(&name),
            _ => return Err(operands.misuse()),
        };
        Ok(Datum::Unit)
    }
}

fn no_access(subject: &str, primitive: Primitive) -> Stop {
    Stop::Raise(format!("{subject} no access to {} (`{}`)", primitive.access().name(), primitive.name()))
}

#[derive(Clone, Copy)]
struct Operands<'call>(Primitive, &'call [Datum]);

impl Operands<'_> {
    fn misuse(self) -> Stop {
        Stop::Raise(format!("the primitive `{}` was given a wrong operand", self.0.name()))
    }

    fn int(self, index: usize) -> Result<i64, Stop> {
        if let Some(&Datum::Int(number)) = self.1.get(index) { Ok(number) } else { Err(self.misuse()) }
    }

    fn text(self, index: usize) -> Result<String, Stop> {
        match self.1.get(index) {
            Some(Datum::Name(name)) => Ok(name.to_string_lossy().into()),
            Some(Datum::List(items)) if items.is_empty() => Ok(String::new()),
            _ => Err(self.misuse()),
        }
    }
}

impl Host for JavaScript {
    fn start(&mut self, program_name: &str) {
        program_name.clone_into(&mut self.program_name);
    }

    fn call(&mut self, primitive: Primitive, data: &[Datum], most_cells: usize) -> Result<Datum, Stop> {
        let (operands, streams) = (Operands(primitive, data), &mut self.streams);
        Ok(match (primitive, data) {
            (Primitive::PutChar, &[Datum::Int(handle), Datum::Char(code)]) => streams.put_char(handle, code)?.into(),
            (Primitive::GetChar, _) => Datum::Char(streams.get_char(operands.int(0)?)?.into()),
            (Primitive::GetLine, _) => streams.get_line(operands.int(0)?, most_cells)?.into(),
            (Primitive::GetChunk, _) => {
                let (text, has_more) = streams.get_chunk(operands.int(0)?)?;
                Datum::Pair(Box::new(text.into()), Box::new(has_more.into()))
            }
            (Primitive::GetBytes, &[Datum::Int(handle), _, Datum::Int(least), Datum::Int(most)]) => {
                let [least, most] = [least, most].map(|count| usize::try_from(count.max(0)).unwrap_or(usize::MAX));
                Datum::Bytes(streams.get_bytes(handle, least, most, most_cells)?)
            }
            (Primitive::GetByteLine, _) => Datum::Bytes(streams.get_byte_line(operands.int(0)?, most_cells)?),
            (Primitive::PutBytes, [Datum::Int(handle), Datum::Bytes(bytes)]) => {
                streams.put_bytes(*handle, bytes)?.into()
            }
            (Primitive::MakeBinary, _) => {
                streams.make_binary(operands.int(0)?);
                Datum::Unit
            }
            (Primitive::CloseHandle | Primitive::AbandonHandle, _) => {
                streams.close(operands.int(0)?);
                Datum::Unit
            }
            (Primitive::FlushHandle, _) => streams.check_writable(operands.int(0)?).map(|()| streams.flush())?.into(),
            (Primitive::SeekHandle, _) => return Err(Stop::Raise("cannot seek in a standard stream".into())),
            (Primitive::IsAtEnd, _) => streams.is_at_end(operands.int(0)?)?.into(),
            (Primitive::IsReadable, _) => streams.is_readable(operands.int(0)?).into(),
            (Primitive::IsWritable, _) => streams.is_writable(operands.int(0)?).into(),
            (Primitive::IsTerminal | Primitive::IsWindows, _) => false.into(),
            (Primitive::WaitForInput, [Datum::List(handles), _]) => {
                self.wait_for_input(handles, operands.int(1)?)?.into()
            }

            (Primitive::Arguments, _) => self.arguments.clone().into(),
            (Primitive::ProgramName, _) => self.program_name.clone().into(),
            (Primitive::MachineVersion, _) => {
                let parts = env!("CARGO_PKG_VERSION").split(['.', '-']).take(3);
                parts.map(|part| part.parse::<i64>().unwrap_or_default()).collect::<Vec<_>>().into()
            }
            (Primitive::ExitProcess, _) => return Err(Stop::Exit(operands.int(0)? as i32)),
            (Primitive::SleepSeconds, _) => self.sleep(Duration::from_secs(operands.int(0)?.max(0) as u64))?.into(),
            (Primitive::ProcessorTime | Primitive::ElapsedTime, _) => (self.elapsed().as_millis() as i64).into(),
            (Primitive::ClockTime, _) => ((imports::clock_time() / 1000.0) as i64).into(),
            (Primitive::ZoneOffset, _) => (imports::zone_offset(operands.int(0)? as f64) as i64).into(),

            _ => match primitive.access() {
                Access::Environment => self.use_environment(primitive, operands)?,
                Access::Files | Access::Processes | Access::Network => {
                    return Err(no_access("WebAssembly has", primitive));
                }
                Access::Machine | Access::Harmless => return Err(operands.misuse()),
            },
        })
    }

    fn put_char(&mut self, handle: i64, code: u32) -> Result<(), Stop> {
        self.streams.put_char(handle, code)
    }

    fn write_answer(&mut self, answer: &str) -> Result<(), Stop> {
        self.streams.flush();
        imports::write_answer(answer.as_bytes()).map_or(Ok(()), |_| Err(Stop::ClosedOutput))
    }

    fn function(&mut self, name: &str) -> Option<&mut HostFunction> {
        self.functions.get_mut(name)
    }

    /// JavaScript has one kind of number, no characters and no tuples.
    fn conversion(&self) -> Conversion {
        Conversion::Loose
    }

    fn write_trace(&mut self, line: &str) {
        self.streams.flush();
        imports::write_errors(format!("{line}\n").as_bytes());
    }

    fn flush(&mut self) -> Result<(), Stop> {
        self.streams.flush();
        Ok(())
    }

    fn clock(&self) -> Clock {
        now
    }

    fn memory_size(&self) -> Option<u64> {
        Some(MEMORY_BYTES)
    }

    /// No other thread can send the output of a program that goes on computing.
    fn expect_delay(&self) {
        self.streams.flush();
        imports::poll();
    }
}
