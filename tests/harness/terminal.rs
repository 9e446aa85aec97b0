//! Runs `tadka` on a pseudo-terminal.

#![allow(dead_code, reason = "each test binary uses a part")]

use crate::harness::Scratch;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};

pub struct Terminal {
    pub child: Child,
    screen: File,
    unread: String,
}

impl Terminal {
    /// The prompt.
    pub fn start(scratch: &Scratch) -> Terminal {
        Terminal::running(scratch, &[])
    }

    pub fn running(scratch: &Scratch, arguments: &[&str]) -> Terminal {
        let mut command = scratch.command(arguments);
        command.env("HOME", scratch.path(""));
        Terminal::of(command)
    }

    pub fn of(mut command: Command) -> Terminal {
        let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
        let name = pty::ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
        let side = || File::options().read(true).write(true).open(&name).unwrap();
        command.env("TERM", "xterm").env("NO_COLOR", "1");
        let child = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        Terminal { child, screen: screen.into(), unread: String::new() }
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Terminal {
        while !self.unread.contains(text) {
            let ready =
                poll(&mut [PollFd::new(&self.screen, PollFlags::IN)], Some(&Timespec { tv_sec: 60, tv_nsec: 0 }));
            let mut bytes = [0; 4096];
            let length = if ready == Ok(1) { self.screen.read(&mut bytes).unwrap_or(0) } else { 0 };
            assert!(length > 0, "no {text:?} in {:?}", self.unread);
            self.unread += &String::from_utf8_lossy(&bytes[..length]);
        }
        self.unread.drain(..self.unread.find(text).unwrap() + text.len());
        self
    }

    pub fn press(&mut self, keys: impl AsRef<[u8]>) -> &mut Terminal {
        self.screen.write_all(keys.as_ref()).unwrap();
        self
    }

    /// Types at the next fresh prompt.
    #[track_caller]
    pub fn enter(&mut self, keys: impl AsRef<[u8]>) -> &mut Terminal {
        self.expect("\x1b[?2004h").press(keys)
    }

    /// What the terminal does on Ctrl-C while a program runs.
    pub fn interrupt(&mut self) -> &mut Terminal {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.child), rustix::process::Signal::INT)
            .unwrap();
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
