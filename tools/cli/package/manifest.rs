//! `package.json`.

use super::manifest_text::strict_json;
use super::version::{Constraint, Version};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub const FILE_NAME: &str = "package.json";
pub const DEFAULT_MAIN: &str = "Main";

/// Packages list the compilers that they work with, and Tadka answers as this one.
const COMPILER: (&str, Version) = ("pakcs", Version::new(3, 10, 0));

/// Its name and its version are safe to join to a folder.
#[derive(Clone, Debug)]
pub struct Manifest {
    pub name: String,
    pub version: Version,
    pub dependencies: Vec<(String, Constraint)>,
    pub suits_compiler: bool,
    pub source_folders: Vec<PathBuf>,
    /// If there are none, all modules are exported.
    pub exported_modules: Vec<String>,
    pub executables: Vec<Executable>,
    pub config_module: Option<String>,
    pub origin: Option<Origin>,
    pub suites: Vec<Suite>,
}

#[derive(Clone, Debug)]
pub struct Executable {
    pub name: String,
    /// The main module.
    pub main: String,
}

#[derive(Clone, Debug)]
pub struct Suite {
    pub folder: PathBuf,
    pub modules: Vec<String>,
    /// The command line for CurryCheck, or for the script.
    pub options: String,
    pub script: Option<String>,
}

/// Where a package's files come from.
#[derive(Clone, Debug)]
pub enum Origin {
    Git { url: String, revision: String },
    Archive { url: String },
}

pub fn is_package_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

/// Whether a folder's `package.json` has a sign of being CPM's. Other languages use that name too.
pub fn looks_like_cpm(folder: &Path) -> bool {
    let keys = ["synopsis", "base", "sourceDirs", "exportedModules", "configModule", "executable", "testsuite"];
    let text = String::from_utf8_lossy(&std::fs::read(folder.join(FILE_NAME)).unwrap_or_default()).into_owned();
    folder.join(".cpm").exists() || keys.iter().any(|key| text.contains(&format!("\"{key}\"")))
}

/// The manifests in the subfolders of a folder, newest first.
pub fn manifests_in(folder: &Path) -> Vec<Manifest> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut manifests: Vec<Manifest> = entries.filter_map(|entry| Manifest::read(&entry.path()).ok()).collect();
    manifests.sort_by(|left, right| right.version.cmp(&left.version));
    manifests
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Manifest, String> {
        let path = folder.join(FILE_NAME);
        let text = String::from_utf8_lossy(&tadka_aot::read_source(&path)?.bytes).into_owned();
        Manifest::parse(&text).map_err(|fault| format!("cannot use `{}`: {fault}", path.display()))
    }

    pub fn parse(text: &str) -> Result<Manifest, String> {
        let json: Value = serde_json::from_str(&strict_json(text)).map_err(|fault| fault.to_string())?;
        let name = string(&json, "name")?.filter(|name| is_package_name(name));
        let name = name.ok_or("`name` must be made of letters, digits, `-` and `_`")?.to_owned();
        let version = string(&json, "version")?.and_then(Version::parse).ok_or("`version` must be like `1.2.3`")?;
        let compilers = constraints(&json, "compilerCompatibility")?;
        let is_ours =
            |(compiler, versions): &(String, Constraint)| compiler == COMPILER.0 && versions.allows(&COMPILER.1);
        let mut source_folders: Vec<PathBuf> = one_or_many(&json["sourceDirs"])
            .iter()
            .map(|folder| folder_path(folder, "sourceDirs"))
            .collect::<Result<_, _>>()?;
        if source_folders.is_empty() {
            source_folders.push("src".into());
        }
        let executables = [one_or_many(&json["executable"]), one_or_many(&json["executables"])].concat();
        Ok(Manifest {
            dependencies: constraints(&json, "dependencies")?,
            suits_compiler: compilers.is_empty() || compilers.iter().any(is_ours),
            source_folders,
            exported_modules: one_or_many(&json["exportedModules"])
                .iter()
                .filter_map(Value::as_str)
                .map(str::to_owned)
                .collect(),
            executables: executables.iter().map(|one| executable(one, &name)).collect::<Result<_, _>>()?,
            config_module: string(&json, "configModule")?.filter(|module| !module.is_empty()).map(str::to_owned),
            origin: origin(&json["source"], &version)?,
            suites: one_or_many(&json["testsuite"]).iter().map(suite).collect::<Result<_, _>>()?,
            name,
            version,
        })
    }

    /// `NAME-VERSION`, which names the package's folder and its archive.
    pub fn id(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }
}

fn string<'a>(object: &'a Value, key: &str) -> Result<Option<&'a str>, String> {
    match &object[key] {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text)),
        _ => Err(format!("`{key}` must be a string")),
    }
}

fn one_or_many(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(items) => items,
        one => std::slice::from_ref(one),
    }
}

fn folder_path(value: &Value, key: &str) -> Result<PathBuf, String> {
    value.as_str().map(PathBuf::from).ok_or(format!("{value} in `{key}` is not the name of a folder"))
}

fn constraints(object: &Value, key: &str) -> Result<Vec<(String, Constraint)>, String> {
    let entry = |(name, text): (&String, &Value)| match text.as_str().and_then(Constraint::parse) {
        _ if !is_package_name(name) => Err(format!("{name:?} in `{key}` is not the name of a package")),
        Some(constraint) => Ok((name.clone(), constraint)),
        None => Err(format!("the versions of `{name}` must be like \">= 1.2.3, < 2.0.0\", not {text}")),
    };
    match &object[key] {
        Value::Null => Ok(Vec::new()),
        Value::Object(entries) => entries.iter().map(entry).collect(),
        _ => Err(format!("`{key}` must be an object")),
    }
}

fn executable(json: &Value, package: &str) -> Result<Executable, String> {
    let name = json["name"].as_str().unwrap_or(package).into();
    Ok(Executable { name, main: string(json, "main")?.unwrap_or(DEFAULT_MAIN).into() })
}

fn suite(json: &Value) -> Result<Suite, String> {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    Ok(Suite {
        folder: if json["src-dir"].is_null() { "src".into() } else { folder_path(&json["src-dir"], "src-dir")? },
        modules: one_or_many(&json["modules"]).iter().map(text).collect(),
        options: string(json, "options")?.unwrap_or("").into(),
        script: one_or_many(&json["script"]).first().map(text).filter(|script| !script.is_empty()),
    })
}

fn origin(source: &Value, version: &Version) -> Result<Option<Origin>, String> {
    if let Some(url) = string(source, "http")? {
        return Ok(Some(Origin::Archive { url: url.into() }));
    }
    let revision = match string(source, "tag")? {
        Some("$version") => format!("v{version}"),
        Some(tag) => tag.replace("$version$", &version.to_string()),
        None => string(source, "ref")?.unwrap_or("HEAD").into(),
    };
    Ok(string(source, "git")?.map(|url| Origin::Git { url: url.into(), revision }))
}
