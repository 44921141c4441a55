//! `cutfit review`: the page's files, and its four questions to the library.

mod http;

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value, json};

use self::http::{Request, Response, Server};
use super::Console;
use crate::review::view;
use crate::{Choice, Error, ErrorKind, Result, Review, RunId, Spelling};

/// Look at each log's window in a browser, and correct it with a drag
#[derive(clap::Args)]
#[command(
    after_help = "It prints the page's address, and runs until Ctrl-C. Each choice is saved at once in review.toml,
beside the study, and `cutfit run` applies it. The logs and the run sheet are never written.

Examples:
  cutfit review steel
  cutfit review folder-of-logs --no-open"
)]
pub(super) struct Args {
    /// A study file (TOML), a folder with a study.toml, or a folder of logs
    study: PathBuf,
    /// Print the address, and open no browser
    #[arg(long)]
    no_open: bool,
}

/// Every file that is served.
const FILES: [(&str, &str, &str); 9] = [
    ("", "text/html", include_str!("page/index.html")),
    ("page.css", "text/css", include_str!("page/page.css")),
    ("page.js", "text/javascript", include_str!("page/page.js")),
    ("dom.js", "text/javascript", include_str!("page/dom.js")),
    ("panels.js", "text/javascript", include_str!("page/panels.js")),
    ("plots.js", "text/javascript", include_str!("page/plots.js")),
    ("uplot/uPlot.iife.min.js", "text/javascript", include_str!("page/uplot/uPlot.iife.min.js")),
    ("uplot/uPlot.min.css", "text/css", include_str!("page/uplot/uPlot.min.css")),
    ("uplot/LICENSE", "text/plain", include_str!("page/uplot/LICENSE")),
];

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let review = Review::open_showing(&args.study, &|done, total| console.progress("Reading logs", done, total))?;
    let server = Server::new().map_err(|error| {
        let remedy = "Check that no firewall keeps programs from listening on 127.0.0.1.";
        Error::new(format!("the page cannot be served: {error}"), remedy).of_kind(ErrorKind::Io)
    })?;
    let address = server.address();
    // One line in either form, so that a script can read it while the command goes on.
    let line = if console.json { json!({"address": address, "warnings": []}).to_string() } else { address.clone() };
    console.print(format!("{line}\n").as_bytes())?;
    if !args.no_open && open::that_detached(&address).is_err() {
        console.note("No browser could be started. Open that address in one.");
    }
    console
        .note(&format!("Each choice is saved at once in {}. Press Ctrl-C when you are done.", review.file().display()));
    server.serve(&|request| answer(&review, request));
    Ok(())
}

/// What the page may ask. `run` is the one that it shows.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Question {
    run: Option<RunId>,
    between: Option<(f64, f64)>,
    change: Option<Change>,
}

/// A choice, and the log and the choice that this tab saw when it was made.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Change {
    hash: String,
    from: Choice,
    to: Choice,
}

fn answer(review: &Review, request: &Request) -> Response {
    if !request.is_post {
        let file = FILES.iter().find(|(name, ..)| *name == request.path);
        let found = |&(_, media, text): &(_, _, &str)| Response { status: 200, media, body: text.into() };
        return file.map_or_else(|| Response::refusal(404, "There is no such file."), found);
    }
    let Ok(Question { run, between, change }) = serde_json::from_slice(&request.body) else {
        return Response::refusal(400, "This is no question that cutfit understands.");
    };
    let reply = match (request.path.as_str(), &run, change) {
        ("study", _, None) => view::study(review, run.as_ref()),
        ("run", Some(run), None) => review.runs().map(|runs| view::run(&runs, run)),
        ("samples", Some(run), None) => review.samples(run, between).map(|samples| json!(samples)),
        ("choose", Some(run), Some(change)) => choose(review, run, change),
        _ => return Response::refusal(404, "There is no such question."),
    };
    let (status, reply) = match reply {
        Ok(reply) => (200, reply),
        Err(error) => (409, json!({"error": error.spelled(Spelling::File).to_string()})),
    };
    Response { status, media: "application/json", body: reply.to_string().into() }
}

fn choose(review: &Review, id: &RunId, change: Change) -> Result<Value> {
    let missing = || Error::new("the study no longer has this run", "Nothing was saved.").in_file(&id.file);
    let mut seen = review.runs()?.into_iter().find(|run| run.id == *id).ok_or_else(missing)?;
    (seen.hash, seen.choice) = (change.hash, change.from);
    review.choose(&seen, change.to)?;
    view::study(review, Some(id))
}
