//! What `check` has found, in SARIF 2.1.0, which code-scanning services and editors read.

use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Value, json};

use super::checked::{Error, RULES, in_order};
use super::{Checked, write_json};
use crate::location::Location;

pub fn sarif(out: &mut dyn Write, files: &[Checked]) -> io::Result<()> {
    let rules =
        RULES.map(|(_, id, text)| json!({ "id": id, "shortDescription": { "text": text } }));
    let notifications: Vec<Value> = files.iter().filter_map(notification).collect();
    let run = json!({
        "tool": {
            "driver": { "name": "aam", "version": env!("CARGO_PKG_VERSION"), "rules": rules },
        },
        "columnKind": "unicodeCodePoints",
        "invocations": [{
            "executionSuccessful": notifications.is_empty(),
            "toolExecutionNotifications": notifications,
        }],
        "results": in_order(files).into_iter().map(result).collect::<Value>(),
    });
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    write_json(out, &json!({ "$schema": schema, "version": "2.1.0", "runs": [run] }))
}

fn result(error: &Error) -> Value {
    let related = error.causes.iter().enumerate().map(|(id, cause)| {
        let (place, message) = (physical(&cause.location), message(&cause.message));
        json!({ "id": id, "physicalLocation": place, "message": message })
    });
    let help = error.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    json!({
        "ruleId": error.rule,
        "level": if error.certain { "error" } else { "warning" },
        "message": message(&format!("{}{help}", error.message)),
        "locations": [{ "physicalLocation": physical(&error.location) }],
        "relatedLocations": related.collect::<Value>(),
    })
}

fn notification(file: &Checked) -> Option<Value> {
    let diagnostic = &file.trouble.as_ref()?.diagnostic;
    let whole = || json!({ "artifactLocation": { "uri": uri(&file.file) } });
    let place = diagnostic.labels.first().map_or_else(whole, |label| physical(&label.location));
    Some(json!({
        "level": "error",
        "message": message(&diagnostic.message),
        "locations": [{ "physicalLocation": place }],
    }))
}

/// Square brackets would make a link, and braces a placeholder.
fn message(text: &str) -> Value {
    let text = text.replace('[', "\\[").replace(']', "\\]");
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn physical(at: &Location) -> Value {
    json!({
        "artifactLocation": { "uri": uri(&at.file) },
        "region": {
            "startLine": at.line,
            "startColumn": at.column,
            "endLine": at.end_line,
            "endColumn": at.end_column,
        },
    })
}

/// A relative path stays relative, so that a service finds the file in its checkout.
fn uri(file: &str) -> String {
    let path = file.replace(MAIN_SEPARATOR, "/");
    let encode = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' | b'/' => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let path: String = path.trim_start_matches("./").bytes().map(encode).collect();
    match Path::new(file).is_absolute() {
        true => format!("file:///{}", path.trim_start_matches('/')),
        false => path,
    }
}
