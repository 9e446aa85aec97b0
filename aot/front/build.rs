//! Lists the files of `base/`, so that the library can be embedded.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=base");
    let mut files = Vec::new();
    collect(Path::new("base"), "", &mut files)?;
    files.sort();
    let row =
        |path| format!("({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/base/\", {path:?}))),\n");
    let table: String = files.iter().map(row).collect();
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("base_files.rs"), format!("&[\n{table}]\n"))
}

fn collect(folder: &Path, prefix: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{path}/"), files)?;
        } else if path.ends_with(".curry") {
            files.push(path);
        }
    }
    Ok(())
}
