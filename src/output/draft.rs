//! A first study file, for its owner to edit.

use std::fmt::Write;

use crate::ReadOptions;
use crate::study::settings::EVERY_CHANNEL;
use crate::units::Quantity;

/// A study of `runs.csv`, with one fit for each response.
///
/// `columns` are the keys of each fit that name one, such as `by`. `names` are the sheet's columns.
pub(crate) fn study(
    responses: &[String],
    (factors, names): (&[String], &[&str]),
    columns: &[(&str, Option<&str>)],
    read: &ReadOptions,
) -> String {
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
        text.extend(columns.iter().filter_map(|(key, column)| Some(format!("{key} = {}\n", quoted((*column)?)))));
    }
    let has = |quantity| names.iter().any(|name| Quantity::of((name, None)) == Some(quantity));
    if has(Quantity::Width) || has(Quantity::Teeth) {
        let lacking =
            [Quantity::Diameter, Quantity::Teeth, Quantity::Depth, Quantity::Width].into_iter().filter(|it| !has(*it));
        let lacking: String = lacking.map(|it| format!("# {} = \n", it.symbol())).collect();
        text += "\n# For the six milling coefficients. Check the axes: x is along the feed, and a minus sign flips one.\n\
                 # [[fit]]\n# law = \"milling\"\n# axes = \"x=Fx,y=Fy,z=Fz\"\n# direction = \"down\"\n";
        text.extend((!lacking.is_empty()).then(|| format!("# [conditions]\n{lacking}")));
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
