//! A first study file, for its owner to edit.

use std::fmt::Write;

use crate::ReadOptions;
use crate::study::settings::EVERY_CHANNEL;

/// A study of `runs.csv`, with one fit for each response.
pub(crate) fn study(responses: &[String], factors: &[String], by: Option<&str>, read: &ReadOptions) -> String {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let factors = factors.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let mut text = String::from("# A draft: check it, then give this folder to `cutfit run`.\nruns = \"runs.csv\"\n");
    let mut given = toml::Table::try_from(read).unwrap_or_default();
    given.retain(|_, value| value.as_array().is_none_or(|list| !list.is_empty()));
    if !given.is_empty() {
        let _ = write!(text, "\n[read]\n{given}");
    }
    for response in responses {
        let name = if response == EVERY_CHANNEL {
            "# One law for each force and temperature in the logs; or name one channel.".into()
        } else {
            format!("name = {}", quoted(response))
        };
        let _ = write!(text, "\n[[fit]]\n{name}\nresponse = {}\nfactors = [{factors}]\n", quoted(response));
        text.extend(by.map(|column| format!("by = {}\n", quoted(column))));
    }
    // JSON's escapes are TOML's too, and keep a name with a line break inside the comment.
    let first = serde_json::Value::from(
        responses.first().map(String::as_str).filter(|name| *name != EVERY_CHANNEL).unwrap_or("Fz"),
    );
    let _ = write!(
        text,
        "
# For a channel that is not yet in its unit:
# [reduce.channel.{first}]
# scale = 200
# unit = \"N\"

# For a recommended speed and feed. These numbers are only placeholders:
# [optimize]
# fixed = {{ D = 50, ap = 2 }}
# range = {{ n = [100, 2000], f = [0.05, 0.5] }}
# limit = [{{ model = {first}, max = 1000 }}]
"
    );
    text
}
