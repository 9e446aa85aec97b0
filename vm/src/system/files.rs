//! Files and folders by name. Each error says what was tried, and on which path.

use super::Stop;
use std::path::Path;
use std::time::SystemTime;
use std::{env, fs, io};

fn attempt<T>(action: &str, path: &str, result: io::Result<T>) -> Result<T, Stop> {
    result.map_err(|cause| Stop::failed(format!("{action} `{path}`"), &cause))
}

pub fn is_file(path: &str) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_dir())
}

pub fn is_directory(path: &str) -> bool {
    Path::new(path).is_dir()
}

pub fn size(path: &str) -> Result<i64, Stop> {
    attempt("find the size of", path, fs::metadata(path).map(|metadata| metadata.len() as i64))
}

pub fn modified(path: &str) -> Result<SystemTime, Stop> {
    attempt("find the time of", path, fs::metadata(path).and_then(|metadata| metadata.modified()))
}

pub fn working_directory() -> Result<String, Stop> {
    let path = env::current_dir().map_err(|cause| Stop::failed("find the working folder", &cause))?;
    Ok(path.to_string_lossy().into_owned())
}

pub fn install_directory() -> Result<String, Stop> {
    let executable = env::current_exe().map_err(|cause| Stop::failed("find the running executable", &cause))?;
    Ok(executable.parent().unwrap_or(&executable).to_string_lossy().into_owned())
}

pub fn change_directory(path: &str) -> Result<(), Stop> {
    attempt("enter the folder", path, env::set_current_dir(path))
}

pub fn list_directory(path: &str) -> Result<Vec<String>, Stop> {
    let mut names = vec![".".to_owned(), "..".to_owned()];
    for entry in attempt("list the folder", path, fs::read_dir(path))? {
        names.push(attempt("list the folder", path, entry)?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    Ok(names)
}

pub fn make_directory(path: &str) -> Result<(), Stop> {
    attempt("create the folder", path, fs::create_dir(path))
}

pub fn delete_directory(path: &str) -> Result<(), Stop> {
    attempt("remove the folder", path, fs::remove_dir(path))
}

pub fn delete_file(path: &str) -> Result<(), Stop> {
    attempt("remove", path, fs::remove_file(path))
}

pub fn rename(from: &str, to: &str) -> Result<(), Stop> {
    attempt(&format!("rename `{from}` to"), to, fs::rename(from, to))
}
