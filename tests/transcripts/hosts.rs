//! Runs the corpus on another host, from artifacts that were built once on this one.
//!
//! `TADKA_EMULATED` is a command that behaves as `tadka-run` does, such as `wine tadka-run.exe --native off`. It is called as
//! `COMMAND [--first N] [--search ORDER] X.tdk -- ARG...` in an empty folder. `TADKA_EMULATED_LACKS=files,processes` leaves out
//! the artifacts that ask for such outside access.

use crate::harness::{self, Scratch, finish, repository};
use crate::steps::{Action, Step, check_steps, files_below, steps_in};
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use tadka_aot::{Goal, Options};
use tadka_format::Access;

const CORPUS: &str = "tests/corpus";
const REFUSED: i32 = 3;

#[test]
#[ignore = "needs TADKA_EMULATED"]
fn an_emulated_host_gives_the_same_answers() {
    let (host, lacks) = (harness::command_in("TADKA_EMULATED"), lacking_access());
    let compiles_everything = host.windows(2).any(|words| words == ["--native", "always"]);
    let steps = steps_in("corpus");
    let artifacts = Artifacts::of(&steps);
    let performed = check_steps(&host.join(" "), &steps, |step| {
        let (flags, arguments, input) = match step.action() {
            Action::Run { arguments, input } => (Vec::new(), arguments, input),
            Action::Eval { flags, .. } => (flags, Vec::new(), Vec::new()),
            Action::Check => return None,
        };
        let artifact = Some(artifacts.path(step)).filter(|path| path.exists() && !asks_for_any(path, &lacks))?;
        let scratch = Scratch::new();
        let mut command = scratch.other_command(&host, &flags);
        command.args(compiles_everything.then_some("--stats")).arg(&artifact).arg("--").args(arguments);
        let ending = finish(command, &input);
        if compiles_everything && ending.code == Some(0) {
            assert!(ending.figure("native_functions") > 0, "{}", artifact.display());
        }
        Some(ending)
    });
    assert!(performed > steps.len() / 2, "only {performed} of {} steps ran", steps.len());
    println!("{performed} steps ran from {}", artifacts.0.display());
}

fn lacking_access() -> Vec<&'static str> {
    let known = [Access::Files, Access::Environment, Access::Processes, Access::Network].map(Access::name);
    let setting = std::env::var("TADKA_EMULATED_LACKS").unwrap_or_default();
    let find = |name| *known.iter().find(|&&it| it == name).unwrap_or_else(|| panic!("`{name}` is not in {known:?}"));
    setting.split_terminator(',').map(find).collect()
}

fn asks_for_any(artifact: &Path, access: &[&str]) -> bool {
    !access.is_empty() && {
        let info = Scratch::new().tadka(&["info", artifact.to_str().unwrap()]);
        let asked = info.success().lines().find_map(|line| line.strip_prefix("outside access: ")).unwrap();
        asked.split(", ").any(|name| access.contains(&name))
    }
}

/// The folder beside `tadka` that has an artifact for each step, unless the compiler must refuse the step.
struct Artifacts(PathBuf);

impl Artifacts {
    /// Builds them, unless this compiler has done so for this corpus.
    fn of(steps: &[Step]) -> Artifacts {
        let artifacts = Artifacts(Path::new(env!("CARGO_BIN_EXE_tadka")).with_file_name("corpus-artifacts"));
        // Hosts may be tested side by side.
        let lock = File::create(artifacts.0.with_extension("lock")).unwrap();
        lock.lock().unwrap();
        let (stamp, inputs) = (artifacts.0.join("inputs"), digest_of_inputs());
        if !fs::read_to_string(&stamp).is_ok_and(|earlier| earlier == inputs) {
            if artifacts.0.exists() {
                fs::remove_dir_all(&artifacts.0).unwrap();
            }
            steps.iter().for_each(|step| artifacts.build(step));
            fs::write(stamp, inputs).unwrap();
        }
        artifacts
    }

    /// The `run` steps of a transcript share one.
    fn path(&self, step: &Step) -> PathBuf {
        let is_run = matches!(step.action(), Action::Run { .. });
        let extension = if is_run { "tdk".into() } else { format!("{}.tdk", step.number) };
        self.0.join(step.source.strip_prefix(repository(CORPUS)).unwrap()).with_extension(extension)
    }

    fn build(&self, step: &Step) {
        let (path, file) = (self.path(step), tadka_aot::read_source(&step.source).unwrap());
        let mut options = Options::default();
        let goal = match step.action() {
            Action::Check => return,
            Action::Run { .. } if path.exists() => return,
            Action::Run { .. } => Goal::Function { file, name: "main".into() },
            Action::Eval { flags, expression } => {
                // As `tadka eval` does for the orders that go by depth.
                if flags.chunks(2).any(|flag| flag[0] == "--search" && flag[1] != "dfs") {
                    options.optimization.disabled.push("prune".into());
                }
                Goal::Expression { file: Some(file), text: expression.into() }
            }
        };
        match tadka_aot::build(goal, &options) {
            Ok(built) => {
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, built.artifact).unwrap();
            }
            Err(errors) => assert_eq!(step.code, REFUSED, "{}: {errors:?}", path.display()),
        }
    }
}

/// The compiler is linked into this test, and `tadka` changes whenever it does.
fn digest_of_inputs() -> String {
    let mut hasher = DefaultHasher::new();
    for path in files_below(&repository(CORPUS)).into_iter().chain([env!("CARGO_BIN_EXE_tadka").into()]) {
        (fs::read(&path).unwrap(), path).hash(&mut hasher);
    }
    format!("{:x}\n", hasher.finish())
}
