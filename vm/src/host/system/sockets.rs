//! TCP: the sockets that listen, and the making of connections.

use super::Stop;
use super::platform::{self, Source};
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

/// The sockets that wait for clients. A number is never used twice.
#[derive(Default)]
pub struct Listeners {
    open: BTreeMap<i64, TcpListener>,
    next: i64,
}

fn checked_port(port: i64) -> Result<u16, Stop> {
    u16::try_from(port).map_err(|_| Stop::Raise(format!("there is no port {port}: a port is from 0 to 65535")))
}

impl Listeners {
    /// The port and the number of a new socket. An empty host stands for all addresses.
    pub fn listen(&mut self, host: &str, port: i64) -> Result<(i64, i64), Stop> {
        let address = (if host.is_empty() { "0.0.0.0" } else { host }, checked_port(port)?);
        let bound = TcpListener::bind(address).and_then(|listener| {
            // A client may go away between the wait and `accept`.
            listener.set_nonblocking(true)?;
            Ok((listener.local_addr()?.port(), listener))
        });
        let (chosen, listener) = bound.map_err(|cause| Stop::failed(format!("listen on port {port}"), &cause))?;
        self.next += 1;
        self.open.insert(self.next, listener);
        Ok((chosen.into(), self.next))
    }

    /// The address of the next client and its connection, if one comes within the limit.
    pub fn accept(&self, socket: i64, limit: Option<Duration>) -> Result<Option<(String, TcpStream)>, Stop> {
        let listener = self.open.get(&socket).ok_or_else(|| Stop::Raise("the socket is closed".into()))?;
        next_client(listener, limit).map_err(|cause| Stop::failed("accept a client", &cause))
    }

    pub fn close(&mut self, socket: i64) {
        self.open.remove(&socket);
    }
}

fn next_client(listener: &TcpListener, limit: Option<Duration>) -> io::Result<Option<(String, TcpStream)>> {
    let start = Instant::now();
    loop {
        match listener.accept() {
            Ok((connection, peer)) => {
                connection.set_nonblocking(false)?;
                return Ok(Some((peer.ip().to_string(), connection)));
            }
            Err(cause) if matches!(cause.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::ConnectionAborted) => {}
            Err(cause) => return Err(cause),
        }
        let left = limit.map(|limit| limit.saturating_sub(start.elapsed()));
        if platform::wait_for_sources(&[Source::Listener(listener)], left)?.is_none() {
            return Ok(None);
        }
    }
}

pub fn connect(host: &str, port: i64) -> Result<TcpStream, Stop> {
    let connected = TcpStream::connect((host, checked_port(port)?));
    connected.map_err(|cause| Stop::failed(format!("connect to port {port} of `{host}`"), &cause))
}

/// One read that no signal cuts short.
pub fn receive(connection: &mut TcpStream, bytes: &mut [u8]) -> io::Result<usize> {
    loop {
        match connection.read(bytes) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
