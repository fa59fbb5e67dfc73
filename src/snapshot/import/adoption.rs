//! Adding a decision to the end of `decisions.toml`.

use std::path::Path;

use super::{Mode, staging::Staging};
use crate::{
    params::Decision,
    snapshot::{DECISIONS, Problems, Snapshot, manifest::OpenedFolder},
};

const OPENING: &str = "\
# Decisions on parameters. Add new ones at the end, by hand or with `margindesk adopt`, and leave the others as they are.
";

/// Every earlier line stays as it is. If the snapshot would not load with the decision, nothing changes.
///
/// Gives the decision's number.
pub(crate) fn record_decision(
    root: &Path,
    decision: &Decision,
    mode: Mode,
) -> Result<usize, Problems> {
    let staging = Staging::begin(root)?;
    let folder = staging.folder();
    let existing = OpenedFolder::open(&folder)?.decisions_file;
    let name = existing.as_ref().map_or(DECISIONS, |file| file.name());
    // A file in UTF-8 keeps every byte. One in another encoding becomes UTF-8, which is what TOML asks for.
    let before = match &existing {
        Some(file) => String::from_utf8(folder.read(name)?)
            .ok()
            .filter(|text| !text.contains('\0'))
            .unwrap_or_else(|| file.text().into()),
        None => OPENING.into(),
    };
    let mut added = String::from(if before.is_empty() || before.ends_with('\n') {
        "\n"
    } else {
        "\n\n"
    });
    added += &entry(decision);
    if before.contains("\r\n") {
        added = added.replace('\n', "\r\n");
    }
    staging.write(name, format!("{before}{added}").as_bytes())?;
    let number = Snapshot::load(staging.folder())?.params.decisions().len();
    if mode == Mode::Apply {
        staging.commit()?;
    }
    Ok(number)
}

fn entry(decision: &Decision) -> String {
    let mut lines = vec![
        "[[decision]]".into(),
        format!("effective = {}", decision.effective),
    ];
    lines.extend(decision.until.map(|until| format!("until = {until}")));
    lines.push(format!("by = {}", quoted(&decision.by)));
    lines.push(format!("reason = {}", quoted(&decision.reason)));
    let settings: Vec<String> = decision
        .set
        .iter()
        .map(|(key, value)| format!("{} = {value}", quoted(&key.to_string())))
        .collect();
    match settings.as_slice() {
        [] => {}
        [only] => lines.push(format!("set = {{ {only} }}")),
        several => lines.extend(several.iter().map(|setting| format!("set.{setting}"))),
    }
    if !decision.reviewed.is_empty() {
        let prefixes: Vec<String> = decision
            .reviewed
            .iter()
            .map(|prefix| quoted(&prefix.to_string()))
            .collect();
        lines.push(format!("reviewed = [{}]", prefixes.join(", ")));
    }
    lines.extend(
        decision
            .fingerprint
            .as_deref()
            .map(|fingerprint| format!("fingerprint = {}", quoted(fingerprint))),
    );
    lines.join("\n") + "\n"
}

/// As a string of one line, which may also stand as a key.
fn quoted(text: &str) -> String {
    let line: String = text
        .chars()
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    if line.contains('\'') || !line.contains('"') {
        format!(
            "\"{}\"",
            line.trim().replace('\\', "\\\\").replace('"', "\\\"")
        )
    } else {
        format!("'{}'", line.trim())
    }
}
