//! What the page's server answers, and to whom. Every request goes to the server that the test itself starts.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::campaign;
use crate::common::{Lab, near};

struct Served {
    process: Child,
    host: String,
    token: String,
}

impl Served {
    fn new(lab: &Lab) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cutfit"));
        command.arg("review").arg(lab.path("")).args(["--no-open", "--quiet"]).stdout(Stdio::piped());
        let (mut process, mut line) = (command.spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let (host, token) =
            line.strip_prefix("http://").unwrap().trim_end_matches(['/', '\n']).split_once('/').unwrap();
        Self { process, host: host.into(), token: token.into() }
    }

    /// The status and the body. `HOST` and `TOKEN` in the head stand for the server's own.
    fn send(&self, head: &str, body: &str) -> (u16, String) {
        let head = head.replace("HOST", &self.host).replace("TOKEN", &self.token);
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), String::new());
        stream.write_all(format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn ask(&self, question: &str, body: Value) -> Value {
        let head = format!("POST /TOKEN/{question} HTTP/1.1\r\nHost: HOST\r\nOrigin: http://HOST");
        serde_json::from_str(&self.send(&head, &body.to_string()).1).unwrap()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn only_its_own_page_with_the_token_is_answered() {
    let lab = campaign();
    let (served, again) = (Served::new(&lab), Served::new(&lab));
    assert!(served.host.starts_with("127.0.0.1:") && served.token.len() == 32 && served.token != again.token);
    for (head, status) in [
        ("GET /TOKEN/ HTTP/1.1\r\nHost: HOST", 200),
        ("GET / HTTP/1.1\r\nHost: HOST", 403),
        ("GET //page.js HTTP/1.1\r\nHost: HOST", 403),
        ("GET /TOKEN0/ HTTP/1.1\r\nHost: HOST", 403),
        ("GET /TOKEN/ HTTP/1.1", 403),
        ("GET /TOKEN/ HTTP/1.1\r\nHost: other.invalid", 403),
        ("POST /TOKEN/study HTTP/1.1\r\nHost: HOST\r\nOrigin: http://other.invalid", 403),
        ("POST /TOKEN/study HTTP/1.1\r\nHost: HOST\r\nOrigin: null", 403),
        ("GET /TOKEN/runs.csv HTTP/1.1\r\nHost: HOST", 404),
        ("GET /TOKEN/../study.toml HTTP/1.1\r\nHost: HOST", 404),
        ("DELETE /TOKEN/ HTTP/1.1\r\nHost: HOST", 405),
        ("POST /TOKEN/study HTTP/1.1\r\nHost: HOST\r\nContent-Length: 99999999999", 413),
        ("nonsense", 400),
    ] {
        assert_eq!(served.send(head, "{}").0, status, "{head}");
    }
    let outside =
        served.ask("samples", json!({"run": {"file": lab.write("other.csv", lab.read("1.csv")).path("other.csv")}}));
    assert!(outside["error"].as_str().unwrap().contains("no run of the study"));
}

#[test]
fn the_worst_runs_come_first_and_a_choice_survives_a_kill() {
    let lab = campaign();
    let served = Served::new(lab.write("3.csv", "no log"));
    let study = served.ask("study", json!({}));
    let first = Vec::from_iter(study["runs"].as_array().unwrap().iter().take(2).map(|run| (&run["row"], &run["flag"])));
    assert_eq!(first, [(&json!(3), &json!("error")), (&json!(6), &json!("off the law"))]);
    assert!(study["stop"].as_str().unwrap().contains("3.csv") && study["laws"][0]["note"] == "5 runs");

    let id = &study["runs"][1]["id"];
    let change =
        json!({"hash": served.ask("run", json!({"run": id}))["hash"], "from": {}, "to": {"window": [1.6, 2.4]}});
    let changed = served.ask("choose", json!({"run": id, "change": change}));
    assert_eq!(changed["laws"][0]["table"][2][1], "0.8000");
    assert!(served.ask("choose", json!({"run": id, "change": change}))["error"].is_string());
    drop(served);
    near(&lab.json("run . --skip-bad")["fits"]["force"]["factors"][0]["exponent"], 0.8, 1e-3);
}
