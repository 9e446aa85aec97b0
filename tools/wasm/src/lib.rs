//! The compiler and the interpreter as a WebAssembly module. `js/` has its interface for JavaScript.
//!
//! No export has arguments or a result. Each asks JavaScript for its request, and sends its response, as JSON.
//!
//! # Note [After a trap]
//! WebAssembly cannot unwind. A panic, a lack of memory, too deep a stack and an exception from JavaScript all leave an
//! export at once, with the module's state half changed. JavaScript then drops that instance, and makes another.

mod calling;
mod compiling;
mod host;
mod imports;
mod running;
mod streams;
mod terms;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// Why an export does not do what it is asked.
enum Fault {
    /// The request has a wrong option.
    Usage(String),
    /// The artifact does not pass the verifier.
    Refused(String),
}

/// An error names the option. The place in the JSON would mean nothing to the user, who has never seen it.
fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T, String> {
    let value: Value = serde_json::from_slice(json).map_err(|cause| cause.to_string())?;
    serde_path_to_error::deserialize(value).map_err(|cause| cause.to_string())
}

fn serve<Request: DeserializeOwned>(work: impl FnOnce(Request) -> Result<Value, Fault>) {
    std::panic::set_hook(Box::new(|panic| drop(imports::report_panic(panic.to_string().as_bytes()))));
    let response = match parse(&imports::take_request(&[]).unwrap_or_default()).map_err(Fault::Usage).and_then(work) {
        Ok(value) => json!({ "value": value }),
        Err(Fault::Usage(message)) => json!({ "usage": message }),
        Err(Fault::Refused(message)) => json!({ "refused": message }),
    };
    imports::give_response(response.to_string().as_bytes());
}

macro_rules! exports {
    ($($name:ident => $work:path;)*) => {$(
        // SAFETY: nothing else in the module has a name that starts with `tadka_`.
        #[unsafe(export_name = concat!("tadka_", stringify!($name)))]
        extern "C" fn $name() {
            serve($work);
        }
    )*};
}

exports! {
    check => compiling::check;
    compile => compiling::compile;
    dump => compiling::dump;
    load => running::load;
    disassemble => running::disassemble;
    run => running::run;
    begin_call => calling::begin;
    next_answer => calling::next_answer;
    end_call => calling::end;
}
