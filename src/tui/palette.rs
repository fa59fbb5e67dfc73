//! The palette's list of commands, and fuzzy completion of them and their arguments.

use nucleo_matcher::{
    Config, Matcher, Utf32Str,
    pattern::{AtomKind, CaseMatching, Normalization, Pattern},
};

use super::{app::App, store::NumberStyle, theme::ThemeName};
use crate::{domain::*, params::Type};

const MOST_CHOICES: usize = 40;

pub(crate) struct Command {
    pub name: &'static str,
    /// An optional argument is in brackets.
    pub arguments: &'static str,
    pub help: &'static str,
}

const fn command(name: &'static str, arguments: &'static str, help: &'static str) -> Command {
    Command {
        name,
        arguments,
        help,
    }
}

pub(crate) const COMMANDS: &[Command] = &[
    command("account", "ACCOUNT", "Open an account"),
    command("member", "MEMBER", "Open a member"),
    command(
        "pamp",
        "INSTRUMENT",
        "Open an instrument's sorted variations",
    ),
    command(
        "grid",
        "ACCOUNT [UNDERLYING]",
        "Open a COH grid; without an underlying, the reference grid",
    ),
    command("set", "KEY VALUE", "Change a parameter"),
    command(
        "shock",
        "TARGET PERCENT",
        "Move the price of an instrument, a kind, or *",
    ),
    command(
        "trade",
        "ACCOUNT INSTRUMENT QUANTITY [PRICE]",
        "Add a trade to the what-if",
    ),
    command(
        "remove",
        "ACCOUNT INSTRUMENT [LINE]",
        "Take open trades out",
    ),
    command("rating", "MEMBER RATING", "Change a member's rating"),
    command("power-rating", "MEMBER RATING", "Change its power rating"),
    command(
        "collateral",
        "ACCOUNT AMOUNT",
        "Add cash collateral, or take some away",
    ),
    command("whatif", "", "Show the edits, with what each costs"),
    command("compare", "NAME", "Set the what-if beside a saved one"),
    command(
        "since",
        "DATE",
        "Split the change since a day into its causes",
    ),
    command(
        "sweep",
        "KEY [VALUES] [KEY] [VALUES]",
        "Try values, as A,B,C, of one or two parameters",
    ),
    command(
        "seek",
        "KEY COVERAGE",
        "Find the cheapest value that reaches a coverage",
    ),
    command(
        "simulate",
        "ACCOUNT [INSTRUMENT] [QUANTITY]",
        "The extra margin of a trade, and what closing releases",
    ),
    command(
        "challenger",
        "ACCOUNT",
        "An account under rbm and under coh",
    ),
    command("reset", "", "Drop all edits"),
    command(
        "date",
        "[DATE]",
        "Go to another day; without a date, the snapshot's own",
    ),
    command("run", "RUN", "Go to another run of the day"),
    command("save", "NAME", "Save the what-if"),
    command("load", "NAME", "Load a saved what-if"),
    command("open", "PATH", "Open another snapshot"),
    command("reload", "", "Read the snapshot's files again"),
    command("export", "FILE", "Write the panel as CSV"),
    command(
        "report",
        "FILE [MEMBER]",
        "Report, committee pack or statement, as .html or .xlsx",
    ),
    command("theme", "THEME", "Choose the colours"),
    command("numbers", "STYLE", "Choose the thousands and decimal marks"),
    command(
        "mouse",
        "SWITCH",
        "Switch the mouse on or off; off, the terminal selects text",
    ),
    command("help", "", "Show the keys"),
    command("quit", "", "Quit"),
];

pub(super) fn usage(name: &str) -> String {
    format!(
        "Usage: {name} {}",
        COMMANDS
            .iter()
            .find(|command| command.name == name)
            .map_or("", |command| command.arguments)
    )
}

/// One completion.
pub(super) struct Choice {
    /// The whole line, once it is taken.
    pub line: String,
    pub word: String,
    pub about: String,
    /// No further argument is needed.
    complete: bool,
    /// Enter may take it in place of text that names nothing. That is never so where it would change a margin.
    guessable: bool,
}

/// The first word, which may be in quotes, and the rest.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let quoted = text
        .strip_prefix('"')
        .and_then(|inner| inner.split_once('"'));
    let (word, rest) = quoted
        .or_else(|| text.split_once(' '))
        .unwrap_or((text, ""));
    (word, rest.trim_start())
}

fn rank(query: &str, candidates: Vec<(String, String)>, by_about: bool) -> Vec<(String, String)> {
    let pattern = Pattern::new(
        query,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
    );
    let (mut matcher, mut buffer) = (Matcher::new(Config::DEFAULT), Vec::new());
    let score = |(word, about): (String, String)| {
        let text = if by_about {
            format!("{word} {about}")
        } else {
            word.clone()
        };
        let score = pattern.score(Utf32Str::new(&text, &mut buffer), &mut matcher)?;
        Some((
            (
                word.eq_ignore_ascii_case(query),
                word.to_lowercase().starts_with(&query.to_lowercase()),
                score,
                std::cmp::Reverse(if query.is_empty() { 0 } else { text.len() }),
            ),
            (word, about),
        ))
    };
    let mut scored: Vec<_> = candidates.into_iter().filter_map(score).collect();
    scored.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
    scored
        .into_iter()
        .take(MOST_CHOICES)
        .map(|(_, candidate)| candidate)
        .collect()
}

impl App {
    pub(super) fn complete(&self, text: &str) -> Vec<Choice> {
        let Some((name, mut rest)) = text.trim_start().split_once(' ') else {
            let all = COMMANDS
                .iter()
                .map(|command| (command.name.to_owned(), command.help.to_owned()));
            let choice = |(word, about): (String, String)| {
                let arguments = COMMANDS
                    .iter()
                    .find(|command| command.name == word)
                    .map_or("", |command| command.arguments);
                let complete = arguments.is_empty();
                Choice {
                    line: format!("{word} "),
                    word: format!("{word} {arguments}"),
                    about,
                    complete,
                    guessable: !complete,
                }
            };
            // A word that is no command may still say what one does.
            let by_name = rank(text.trim(), all.clone().collect(), false);
            let by_help = all.filter(|(_, help)| {
                by_name.is_empty() && help.to_lowercase().contains(&text.trim().to_lowercase())
            });
            return by_name.iter().cloned().chain(by_help).map(choice).collect();
        };
        let Some(command) = COMMANDS.iter().find(|command| command.name == name) else {
            return Vec::new();
        };
        let (mut slots, mut first) = (command.arguments.split(' ').peekable(), "");
        let mut slot = slots.next().unwrap_or_default();
        while let (word, after) = split_word(rest)
            && (!after.is_empty() || (rest.ends_with(' ') && !word.is_empty()))
            && let Some(next) = slots.next()
        {
            (first, slot, rest) = (if first.is_empty() { word } else { first }, next, after);
        }
        let (before, more) = (&text[..text.len() - rest.len()], slots.peek().copied());
        let guessable = ["account", "member", "pamp", "grid", "theme", "run"].contains(&name);
        let choice = |(word, about): (String, String)| {
            let written = if more.is_some() && word.contains(' ') {
                format!("\"{word}\" ")
            } else {
                word.clone() + if more.is_some() { " " } else { "" }
            };
            Choice {
                line: format!("{before}{written}"),
                word,
                about,
                complete: more.is_none_or(|next| next.starts_with('[')),
                guessable,
            }
        };
        let candidates = self.candidates(name, slot.trim_matches(['[', ']']), first, rest);
        rank(rest.trim(), candidates, slot != "KEY")
            .into_iter()
            .map(choice)
            .collect()
    }

    /// What may fill a slot, each with a few words about it. `first` is the command's first argument.
    fn candidates(
        &self,
        command: &str,
        slot: &str,
        first: &str,
        typed: &str,
    ) -> Vec<(String, String)> {
        let plain = |words: &[&str]| {
            words
                .iter()
                .map(|word| ((*word).to_owned(), String::new()))
                .collect()
        };
        let named = |id: &Name, name: Option<&Name>| {
            (
                id.to_string(),
                name.map(ToString::to_string).unwrap_or_default(),
            )
        };
        match (slot, self.snapshot()) {
            ("RUN", _) => plain(RunName::WORDS),
            ("THEME", _) => plain(ThemeName::WORDS),
            ("STYLE", _) => plain(NumberStyle::WORDS),
            ("SWITCH", _) => plain(&["on", "off"]),
            ("NAME", _) => self
                .store
                .saved_names()
                .into_iter()
                .map(|name| (name, String::new()))
                .collect(),
            ("PATH", _) => folders(typed),
            ("KEY", _) => self
                .parameters()
                .1
                .keys()
                .iter()
                .map(|key| (key.to_string(), key.spec().meaning.clone()))
                .collect(),
            ("VALUE", _) => match crate::params::Key::parse(first).map(|key| key.spec()) {
                Ok(spec) if spec.kind == Type::Flag => plain(&["true", "false"]),
                Ok(spec) => spec
                    .choices
                    .iter()
                    .map(|choice| (choice.clone(), String::new()))
                    .collect(),
                Err(_) => Vec::new(),
            },
            ("MEMBER", Ok(snapshot)) => snapshot
                .members
                .iter()
                .map(|member| named(&member.id, Some(member.name(snapshot.as_of))))
                .collect(),
            ("ACCOUNT", Ok(snapshot)) => {
                let accounts = snapshot
                    .accounts
                    .iter()
                    .filter(|account| command != "grid" || account.model == Model::Coh);
                accounts
                    .map(|account| {
                        named(
                            &account.id,
                            Some(snapshot[account.member].name(snapshot.as_of)),
                        )
                    })
                    .collect()
            }
            ("INSTRUMENT" | "TARGET", Ok(snapshot)) => snapshot
                .instruments
                .iter()
                .map(|one| named(&one.id, one.name.as_ref()))
                .collect(),
            ("UNDERLYING", Ok(snapshot)) => {
                let trades = snapshot
                    .find_account(first)
                    .into_iter()
                    .flat_map(|account| &snapshot.trades.by_account[account.index()]);
                let open = trades
                    .filter(|trade| self.moment().is_some_and(|moment| trade.is_open(moment)));
                let held: std::collections::BTreeSet<InstrumentId> =
                    open.map(|trade| trade.instrument).collect();
                held.into_iter()
                    .map(|id| named(&snapshot[id].id, snapshot[id].name.as_ref()))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Enter: the picked completion; else the line as typed; else, if that names nothing, the best completion.
    pub(super) fn choose(
        &mut self,
        text: &str,
        choices: &[Choice],
        picked: Option<usize>,
    ) -> Result<(), String> {
        let choice = match picked.and_then(|at| choices.get(at)) {
            Some(choice) => choice,
            None if text.is_empty() => return Ok(()),
            None => match (self.command(text, false), choices.first()) {
                (Err(_), Some(best))
                    if best.guessable && best.line.trim() != text
                        || !best.complete && !text.contains(' ') =>
                {
                    best
                }
                (outcome, _) => return outcome,
            },
        };
        if choice.complete {
            return self.command(&choice.line, false);
        }
        self.open_palette(&choice.line);
        Ok(())
    }
}

/// The folders that a path typed so far could go on to.
fn folders(typed: &str) -> Vec<(String, String)> {
    let parent = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    let entries = std::fs::read_dir(super::store::expand_home(if parent.is_empty() {
        "."
    } else {
        parent
    }))
    .into_iter()
    .flatten()
    .flatten();
    let names = entries
        .take(2000)
        .filter(|entry| entry.path().is_dir())
        .filter_map(|entry| entry.file_name().into_string().ok());
    let mut found: Vec<_> = names
        .filter(|name| !name.starts_with('.'))
        .map(|name| (format!("{parent}{name}/"), String::new()))
        .collect();
    found.sort();
    found
}
