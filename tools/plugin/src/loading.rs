//! Loads plugins. None is ever unloaded, since its code may still be in use by a thread that it has started.

use crate::function::{CFunction, ForeignFunction};
use crate::pointers::{slice, text};
use libloading::Library;
use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::ffi::{c_char, c_void};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use tadka_vm::HostFunctions;

const ENTRY: &str = "tadka_plugin_entry";
/// `TADKA_PLUGIN_VERSION`.
const VERSION: u32 = 1;

/// `tadka_plugin`. Every version begins with its number.
#[repr(C)]
struct Plugin {
    version: u32,
    externals: *const External,
    count: usize,
}

/// `tadka_external`.
#[repr(C)]
struct External {
    name: *const c_char,
    function: Option<CFunction>,
    context: *mut c_void,
}

/// A plugin that has been loaded.
struct Loaded {
    /// With no link in it.
    file: PathBuf,
    functions: Vec<(String, ForeignFunction)>,
}

/// By the paths as they were given, so that those keep their meaning when the working folder changes.
static LOADED: Mutex<BTreeMap<PathBuf, &Loaded>> = Mutex::new(BTreeMap::new());

/// The operations of some plugins. A plugin is native code, which is trusted as the program that loads it is.
pub fn load(paths: &[PathBuf]) -> Result<HostFunctions, String> {
    let (mut functions, mut origins) = (HostFunctions::default(), HashMap::new());
    for path in paths {
        let refusal = |reason: String| format!("cannot load the plugin `{}`: {reason}", path.display());
        let plugin = load_once(path).map_err(refusal)?;
        for (name, function) in &plugin.functions {
            if let Some(other) = origins.insert(name, &plugin.file).filter(|other| **other != plugin.file) {
                return Err(refusal(format!("`{name}` is supplied already, by `{}`", other.display())));
            }
            Arc::make_mut(&mut functions).insert(name.clone(), Arc::new(|arguments| function.call(arguments)));
        }
    }
    Ok(functions)
}

fn load_once(path: &Path) -> Result<&'static Loaded, String> {
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(plugin) = loaded.get(path) {
        return Ok(plugin);
    }
    // The system would look for a bare name in its own folders.
    let file = path.canonicalize().map_err(|cause| cause.to_string())?;
    let plugin = match loaded.values().find(|plugin| plugin.file == file) {
        Some(&plugin) => plugin,
        None => Box::leak(Box::new(Loaded { functions: externals(&file)?, file })),
    };
    loaded.insert(path.into(), plugin);
    Ok(plugin)
}

/// Binds all symbols now, so that a missing one is a refusal and does not end the process later.
///
/// # Safety
/// It runs the library's initializers.
unsafe fn open(path: &Path) -> Result<Library, libloading::Error> {
    #[cfg(unix)]
    {
        use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
        // SAFETY: the caller vouches for them.
        unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
    }
    #[cfg(windows)]
    // SAFETY: the caller vouches for them.
    unsafe {
        Library::new(path)
    }
}

fn externals(path: &Path) -> Result<Vec<(String, ForeignFunction)>, String> {
    if cfg!(all(unix, target_feature = "crt-static")) {
        return Err("this executable is static, and can load no library".into());
    }
    // SAFETY: whoever names a plugin vouches for its code.
    let library = unsafe { open(path) }.map_err(|fault| fault.source().unwrap_or(&fault).to_string())?;
    let library = Box::leak(Box::new(library));
    // SAFETY: `tadka.h` gives the entry this type.
    let entry = unsafe { library.get::<unsafe extern "C" fn() -> *const Plugin>(ENTRY) };
    let entry = entry.map_err(|_| format!("it has no function `{ENTRY}`"))?;
    // SAFETY: the entry takes nothing.
    let plugin = unsafe { entry() };
    // SAFETY: it gives null, or a struct that begins with its version.
    match unsafe { plugin.cast::<u32>().as_ref() } {
        Some(&VERSION) => {}
        Some(other) => {
            return Err(format!("it is for version {other} of the interface, and this Tadka has version {VERSION}"));
        }
        None => return Err(format!("its `{ENTRY}` has declined")),
    }
    // SAFETY: in this version the struct is a `Plugin`, whose table and names outlast the entry.
    let table = unsafe { slice((*plugin).externals, (*plugin).count, "its table") }?;
    let external = |&External { name, function, context }| {
        // SAFETY: as above.
        let name = unsafe { text(name, "the name of an external") }?;
        let function = function.ok_or_else(|| format!("the function for `{name}` is null"))?;
        // SAFETY: `tadka.h` asks this of a plugin's functions, and the library stays loaded.
        Ok((name.into(), unsafe { ForeignFunction::new(name, function, context) }))
    };
    table.iter().map(external).collect()
}
