//! What was checked against the regulation, and what was found.

use crate::{
    domain::*,
    params::{LegalCheck, LegalFinding, REGULATION},
    report::{page::*, pages::view::View},
};

pub(crate) fn page(view: View<'_>) -> Page {
    let checks = view.run.legal_checks();
    let mut page = Page::new("Legal check", "");
    page.lead = vec![summary(&checks)];
    page.add_panel("checks", Place::Below, "What was checked", table(&checks));
    page
}

/// How many checks are not met, and that nothing else was checked.
pub(crate) fn summary(checks: &[LegalCheck]) -> Cell {
    let not_met = checks
        .iter()
        .filter(|check| check.finding != LegalFinding::Met)
        .count();
    let outcome = match not_met {
        0 => "all are met".into(),
        1 => "1 is not met".into(),
        _ => format!("{not_met} are not met"),
    };
    let mut articles: Vec<String> = checks
        .iter()
        .map(|check| check.rule.article().to_string())
        .collect();
    articles.dedup();
    let words = format!(
        "Of {} against articles {} of {REGULATION}, {outcome}. Nothing else in it was checked.",
        text::count(checks.len(), "check"),
        text::all_of(&articles)
    );
    Cell::from(words).tone_if(not_met > 0, Tone::Warn)
}

/// A row for each check, those that are not met first.
fn table(checks: &[LegalCheck]) -> Table {
    let mut table = Table::list();
    table.add_column("article", "Article");
    table.add_column("finding", "Finding").main();
    table.add_column("found", "Found").main().wraps();
    table.add_column("asks_for", "It asks for").wraps();
    let mut sorted: Vec<&LegalCheck> = checks.iter().collect();
    sorted.sort_by_key(|check| check.finding);
    let mut repeats = Repeats::default();
    for check in sorted {
        let tone = match check.finding {
            LegalFinding::Past => Tone::Bad,
            LegalFinding::UsedUp | LegalFinding::ShortHistory => Tone::Warn,
            LegalFinding::Met => Tone::Dim,
        };
        let cells = cells![
            check.rule.article().to_string(),
            Cell::from(check.finding.word()).tone(tone),
            formula(&check.found),
            dim(check.rule.in_words()),
        ];
        let identity = check
            .key
            .as_ref()
            .map_or_else(|| check.rule.in_words().into(), Identity::from);
        table.add_row(
            repeats.distinguish(identity),
            cells,
            check.key.clone().map(Link::Parameter),
        );
    }
    table
}
