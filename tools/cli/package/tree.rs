//! A tree of files in the making. It holds only files and folders, so nothing can be written outside it.
//!
//! A link becomes a copy of what it leads to, once all else is there.

use crate::messages::say;
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

/// The most bytes that an archive may unpack to, and that the copies for links may take.
pub const LARGEST_TREE: u64 = 1 << 30;

/// The most links that one path may go through.
const LONGEST_CHAIN: u32 = 40;

pub struct Tree<'a> {
    root: &'a Path,
    room: u64,
    /// The text of each symbolic link, by its path from the root.
    links: BTreeMap<PathBuf, PathBuf>,
}

pub fn too_large() -> io::Error {
    io::Error::other("it holds more than 1 GiB")
}

/// A path with no `.` in it, unless it could lead out of a folder.
pub fn inner_path(path: &Path) -> io::Result<PathBuf> {
    let parts = path.components().filter(|part| *part != Component::CurDir);
    if !parts.clone().all(|part| matches!(part, Component::Normal(_))) {
        return Err(io::Error::other(format!("`{}` lies outside the package", path.display())));
    }
    Ok(parts.collect())
}

impl Tree<'_> {
    pub fn new(root: &Path) -> io::Result<Tree<'_>> {
        fs::create_dir_all(root).map(|()| Tree { root, room: LARGEST_TREE, links: BTreeMap::new() })
    }

    /// Counts a file or a folder towards the limit.
    pub fn reserve(&mut self, bytes: u64) -> io::Result<()> {
        self.room = self.room.checked_sub(bytes.max(4096)).ok_or_else(too_large)?;
        Ok(())
    }

    pub fn add_symbolic_link(&mut self, path: PathBuf, text: PathBuf) {
        self.links.insert(path, text);
    }

    /// Gives an earlier entry a second name.
    pub fn add_hard_link(&mut self, path: PathBuf, earlier: &Path) -> io::Result<()> {
        match inner_path(earlier) {
            Ok(earlier) if earlier == path => {}
            Ok(earlier) if self.root.join(&earlier).is_file() => self.copy(&self.root.join(earlier), &path)?,
            Ok(earlier) if self.links.contains_key(&earlier) => {
                self.add_symbolic_link(path, self.links[&earlier].clone())
            }
            _ => self.leave_out(&path, earlier),
        }
        Ok(())
    }

    /// Copies a file or a folder to a path from the root.
    pub fn copy(&mut self, from: &Path, path: &Path) -> io::Result<()> {
        let (metadata, copy) = (fs::metadata(from)?, self.root.join(path));
        if metadata.is_file() {
            self.reserve(metadata.len())?;
            if let Some(folder) = copy.parent() {
                fs::create_dir_all(folder)?;
            }
            fs::copy(from, copy)?;
        } else if metadata.is_dir() {
            self.reserve(0)?;
            fs::create_dir_all(copy)?;
            for entry in fs::read_dir(from)? {
                let entry = entry?;
                let inner = path.join(entry.file_name());
                if entry.file_type()?.is_symlink() {
                    self.add_symbolic_link(inner, fs::read_link(entry.path())?);
                } else {
                    self.copy(&entry.path(), &inner)?;
                }
            }
        }
        Ok(())
    }

    /// Makes the copies for the symbolic links. A folder is copied after the links in it, so a cycle is left over.
    pub fn finish(mut self) -> io::Result<()> {
        let mut waiting = BTreeMap::new();
        for folder in self.links.keys().filter_map(|path| path.parent()) {
            fs::create_dir_all(self.root.join(folder))?;
        }
        for (path, text) in &self.links {
            match self.follow(PathBuf::new(), path, &mut 0).filter(|target| self.root.join(target).exists()) {
                Some(target) if !self.root.join(path).exists() && !path.starts_with(&target) => {
                    waiting.insert(path.clone(), target);
                }
                _ => self.leave_out(path, text),
            }
        }
        loop {
            let is_ready = |(_, target): &(&PathBuf, &PathBuf)| !holds_link(&waiting, target);
            let ready: Vec<PathBuf> = waiting.iter().filter(is_ready).map(|(path, _)| path.clone()).collect();
            if ready.is_empty() {
                for path in waiting.keys() {
                    self.leave_out(path, &self.links[path]);
                }
                return Ok(());
            }
            for (path, target) in ready.iter().filter_map(|path| waiting.remove_entry(path)) {
                self.copy(&self.root.join(target), &path)?;
            }
        }
    }

    /// Where a path leads from a folder, if that is inside the tree.
    fn follow(&self, mut place: PathBuf, path: &Path, links_followed: &mut u32) -> Option<PathBuf> {
        for part in path.components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir => {
                    if !place.pop() {
                        return None;
                    }
                }
                Component::Normal(name) => match self.links.get(&place.join(name)) {
                    Some(_) if *links_followed == LONGEST_CHAIN => return None,
                    Some(text) => {
                        *links_followed += 1;
                        place = self.follow(place, text, links_followed)?;
                    }
                    None => place.push(name),
                },
                Component::RootDir | Component::Prefix(_) => return None,
            }
        }
        Some(place)
    }

    fn leave_out(&self, path: &Path, text: &Path) {
        let package = self.root.file_name().unwrap_or_default().display();
        say(&format!(
            "warning: the link {path:?} in `{package}` is left out: {text:?} is no file or folder of it that can be copied"
        ));
    }
}

fn holds_link(links: &BTreeMap<PathBuf, PathBuf>, folder: &Path) -> bool {
    links.range(folder.to_owned()..).next().is_some_and(|(path, _)| path.starts_with(folder))
}
