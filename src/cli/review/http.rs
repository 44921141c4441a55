//! Just enough HTTP for one page on this machine, and the checks that keep every other page and machine out.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::time::Duration;

/// A request's head, and its body. The largest is a choice with its reason.
const MOST_BYTES: usize = 64 * 1024;
/// Browsers open connections that they never use.
const PATIENCE: Duration = Duration::from_secs(10);
/// The page loads its own files and nothing else, and no other page may frame it.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
                      base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub(super) struct Request {
    pub(super) is_post: bool,
    /// What follows the token.
    pub(super) path: String,
    pub(super) body: Vec<u8>,
}

pub(super) struct Response {
    pub(super) status: u16,
    pub(super) media: &'static str,
    pub(super) body: Vec<u8>,
}

impl Response {
    pub(super) fn refusal(status: u16, why: &str) -> Self {
        Self { status, media: "text/plain", body: format!("{why}\n").into() }
    }
}

pub(super) struct Server {
    listener: TcpListener,
    host: String,
    token: String,
}

impl Server {
    /// On loopback, at a free port.
    pub(super) fn new() -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self {
            host: listener.local_addr()?.to_string(),
            token: format!("{:032x}", u128::from_le_bytes(random)),
            listener,
        })
    }

    pub(super) fn address(&self) -> String {
        format!("http://{}/{}/", self.host, self.token)
    }

    /// Answers until the process is stopped.
    pub(super) fn serve(&self, answer: &(dyn Fn(&Request) -> Response + Sync)) {
        std::thread::scope(|scope| {
            for stream in self.listener.incoming().flatten() {
                // A browser that has gone away needs no answer.
                _ = std::thread::Builder::new().spawn_scoped(scope, move || _ = self.converse(stream, answer));
            }
        });
    }

    fn converse(&self, mut stream: TcpStream, answer: &dyn Fn(&Request) -> Response) -> io::Result<()> {
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        let Response { status, media, body } =
            self.receive(&mut stream)?.map_or_else(|refusal| refusal, |it| answer(&it));
        let head = format!(
            "HTTP/1.1 {status} \r\nContent-Type: {media}; charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\
             Cache-Control: no-store\r\nReferrer-Policy: same-origin\r\nX-Content-Type-Options: nosniff\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\nContent-Security-Policy: {POLICY}\r\n\r\n",
            body.len()
        );
        stream.write_all(&[head.into_bytes(), body].concat())?;
        // Closing with bytes unread would reset the connection, and the answer would be lost.
        stream.shutdown(std::net::Shutdown::Write)?;
        io::copy(&mut stream.take(MOST_BYTES as u64), &mut io::sink()).map(drop)
    }

    fn receive(&self, stream: &mut TcpStream) -> io::Result<Result<Request, Response>> {
        let (mut bytes, mut more) = (Vec::new(), [0; 4096]);
        loop {
            match stream.read(&mut more)? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                read => bytes.extend(&more[..read]),
            }
            if let Some(whole) = self.admit(&bytes).transpose() {
                return Ok(whole);
            }
        }
    }

    /// `None` if more is to come.
    fn admit(&self, bytes: &[u8]) -> Result<Option<Request>, Response> {
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut head = httparse::Request::new(&mut headers);
        let start = match head.parse(bytes) {
            Ok(httparse::Status::Complete(start)) => start,
            Ok(httparse::Status::Partial) if bytes.len() <= MOST_BYTES => return Ok(None),
            _ => return Err(Response::refusal(400, "This is no request that cutfit understands.")),
        };
        let values = |name: &str| {
            let named = head.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
            Vec::from_iter(named.map(|header| String::from_utf8_lossy(header.value)))
        };
        // Another Host is another site's name, made to resolve to this machine.
        let is_own =
            values("host") == [&*self.host] && values("origin").iter().all(|it| *it == format!("http://{}", self.host));
        let (token, path) = head.path.and_then(|path| path.strip_prefix('/')?.split_once('/')).unwrap_or_default();
        // Every byte is compared, so that the time taken tells nothing.
        let differs = token.bytes().zip(self.token.bytes()).fold(0, |differs, (a, b)| differs | (a ^ b));
        if !is_own || token.len() != self.token.len() || differs != 0 {
            return Err(Response::refusal(403, "Open the whole address that `cutfit review` printed."));
        }
        let length = values("content-length").first().map_or(Some(0), |length| length.parse::<usize>().ok());
        let length =
            length.filter(|length| *length <= MOST_BYTES).ok_or_else(|| Response::refusal(413, "It is too long."))?;
        let is_post = match head.method {
            Some("GET") => false,
            Some("POST") => true,
            _ => return Err(Response::refusal(405, "Only GET and POST are answered.")),
        };
        let path = path.split('?').next().unwrap_or_default();
        Ok(bytes.get(start..start + length).map(|body| Request { is_post, path: path.into(), body: body.into() }))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn nothing_without_the_token_is_admitted(path in "[/.a-f0-9%?]{0,40}", rest in prop::collection::vec(any::<u8>(), 0..40)) {
            let server = Server::new().unwrap();
            let head = format!("GET {path} HTTP/1.1\r\nHost: {}\r\n", server.host);
            let bytes = [head.as_bytes(), &rest, b"\r\n\r\n"].concat();
            prop_assert!(!matches!(server.admit(&bytes), Ok(Some(_))));
        }
    }
}
