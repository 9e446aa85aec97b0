//! Files and folders by name. Each error says what was tried, and on which path.

use super::Stop;
use std::ffi::OsString;
use std::path::Path;
use std::time::SystemTime;
use std::{env, fs, io};

fn attempt<T>(action: &str, path: &Path, result: io::Result<T>) -> Result<T, Stop> {
    result.map_err(|cause| Stop::failed(format!("{action} `{}`", path.display()), &cause))
}

pub fn is_file(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_dir())
}

pub fn is_directory(path: &Path) -> bool {
    path.is_dir()
}

pub fn size(path: &Path) -> Result<i64, Stop> {
    attempt("find the size of", path, fs::metadata(path).map(|metadata| metadata.len() as i64))
}

pub fn modified(path: &Path) -> Result<SystemTime, Stop> {
    attempt("find the time of", path, fs::metadata(path).and_then(|metadata| metadata.modified()))
}

pub fn working_directory() -> Result<OsString, Stop> {
    let path = env::current_dir().map_err(|cause| Stop::failed("find the working folder", &cause))?;
    Ok(path.into())
}

pub fn install_directory() -> Result<OsString, Stop> {
    let executable = env::current_exe().map_err(|cause| Stop::failed("find the running executable", &cause))?;
    Ok(executable.parent().unwrap_or(&executable).into())
}

pub fn change_directory(path: &Path) -> Result<(), Stop> {
    attempt("enter the folder", path, env::set_current_dir(path))
}

pub fn list_directory(path: &Path, mut most_cells: usize) -> Result<Vec<OsString>, Stop> {
    let mut names = vec![".".into(), "..".into()];
    for entry in attempt("list the folder", path, fs::read_dir(path))? {
        let name = attempt("list the folder", path, entry)?.file_name();
        most_cells = most_cells.checked_sub(name.len() + 1).ok_or(Stop::TooLarge)?;
        names.push(name);
    }
    names.sort();
    Ok(names)
}

pub fn make_directory(path: &Path) -> Result<(), Stop> {
    attempt("create the folder", path, fs::create_dir(path))
}

pub fn delete_directory(path: &Path) -> Result<(), Stop> {
    attempt("remove the folder", path, fs::remove_dir(path))
}

pub fn delete_file(path: &Path) -> Result<(), Stop> {
    attempt("remove", path, fs::remove_file(path))
}

pub fn rename(from: &Path, to: &Path) -> Result<(), Stop> {
    attempt(&format!("rename `{}` to", from.display()), to, fs::rename(from, to))
}
