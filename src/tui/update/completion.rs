//! Fuzzy completion of the palette's commands and their arguments.

use std::{cmp::Reverse, collections::BTreeSet};

use nucleo_matcher::{
    Config, Matcher, Utf32Str,
    pattern::{AtomKind, CaseMatching, Normalization, Pattern},
};

use crate::{
    domain::{InstrumentId, Model, Moment, Name, RunName, Segment, Word},
    params::{Key, ValueType},
    snapshot::Snapshot,
    tui::{
        command::{Argument, PaletteCommand, Placeholder, split_word},
        state::{App, Choice},
        store::{NumberStyle, expand_home},
        theme::ThemeName,
    },
};

const MOST_CHOICES: usize = 40;
/// A larger folder is listed only in part, so that typing stays quick.
const MOST_FOLDER_ENTRIES: usize = 2000;

/// A word that may be completed to, with a few words about it.
struct Candidate {
    word: String,
    about: String,
}

impl Candidate {
    fn plain(word: impl ToString) -> Self {
        Self {
            word: word.to_string(),
            about: String::new(),
        }
    }

    fn named(id: &Name, name: Option<&Name>) -> Self {
        Self {
            word: id.to_string(),
            about: name.map(Name::to_string).unwrap_or_default(),
        }
    }
}

/// What the line could go on to, the best first.
pub(super) fn complete(app: &App, line: &str) -> Vec<Choice> {
    let Some((name, arguments)) = line.trim_start().split_once(' ') else {
        return command_choices(line.trim());
    };
    match name.parse() {
        Ok(command) => argument_choices(app, command, line, arguments),
        Err(_) => Vec::new(),
    }
}

fn command_choices(typed: &str) -> Vec<Choice> {
    let mut commands = best_matches(typed, PaletteCommand::ALL.to_vec(), |command| Searched {
        word: command.name(),
        about: None,
    });
    if commands.is_empty() {
        // A word that is no command may still say what one does.
        let typed = typed.to_lowercase();
        commands = PaletteCommand::ALL.to_vec();
        commands.retain(|command| command.help().to_lowercase().contains(&typed));
    }
    let mut choices = Vec::new();
    for command in commands {
        // A command without arguments runs at once, so it is never guessed.
        let is_complete = command.arguments().is_empty();
        choices.push(Choice {
            line: format!("{command} "),
            word: command.usage(),
            about: command.help().into(),
            is_complete,
            may_be_guessed: !is_complete,
        });
    }
    choices
}

/// The argument that the end of a line is in.
struct OpenArgument<'a> {
    placeholder: Placeholder,
    /// What there is of it so far.
    typed: &'a str,
    /// The command's first argument, once that is finished.
    first: &'a str,
    next: Option<Argument>,
}

impl<'a> OpenArgument<'a> {
    /// None for a command without arguments. The last argument takes all the rest of the line.
    fn find(command: PaletteCommand, text: &'a str) -> Option<Self> {
        let mut arguments = command.arguments().iter().copied();
        let mut open = Self {
            placeholder: arguments.next()?.placeholder(),
            typed: text,
            first: "",
            next: arguments.next(),
        };
        while let Some(next) = open.next {
            let (word, rest) = split_word(open.typed);
            let is_finished = !rest.is_empty() || (!word.is_empty() && open.typed.ends_with(' '));
            if !is_finished {
                break;
            }
            open = Self {
                placeholder: next.placeholder(),
                typed: rest,
                first: if open.first.is_empty() {
                    word
                } else {
                    open.first
                },
                next: arguments.next(),
            };
        }
        Some(open)
    }

    /// A word as it has to stand in this argument's place.
    fn written(&self, word: &str) -> String {
        match self.next {
            Some(_) if word.contains(' ') => format!("\"{word}\" "),
            Some(_) => format!("{word} "),
            None => word.into(),
        }
    }
}

/// `arguments` is the end of `line`, after the command's name.
fn argument_choices(
    app: &App,
    command: PaletteCommand,
    line: &str,
    arguments: &str,
) -> Vec<Choice> {
    let Some(open) = OpenArgument::find(command, arguments) else {
        return Vec::new();
    };
    // The meanings of parameters are so long that nearly anything would match them.
    let searches_about = open.placeholder != Placeholder::Key;
    let best = best_matches(
        open.typed.trim(),
        candidates(app, command, &open),
        |candidate| Searched {
            word: &candidate.word,
            about: if searches_about {
                Some(&candidate.about)
            } else {
                None
            },
        },
    );
    let before = &line[..line.len() - open.typed.len()];
    let choices = best.into_iter().map(|candidate| Choice {
        line: format!("{before}{}", open.written(&candidate.word)),
        word: candidate.word,
        about: candidate.about,
        is_complete: !open.next.is_some_and(Argument::is_needed),
        may_be_guessed: command.allows_a_guess(),
    });
    choices.collect()
}

/// All that may stand in an argument's place.
fn candidates(app: &App, command: PaletteCommand, open: &OpenArgument<'_>) -> Vec<Candidate> {
    match open.placeholder {
        Placeholder::Run => plain(RunName::WORDS),
        Placeholder::Model => Model::of_cash_accounts().map(Candidate::plain).collect(),
        Placeholder::Theme => plain(ThemeName::WORDS),
        Placeholder::Style => plain(NumberStyle::WORDS),
        Placeholder::Switch => plain(&["on", "off"]),
        Placeholder::Name => plain(&app.store.saved_names()),
        Placeholder::Path => plain(&folders(open.typed)),
        Placeholder::Source => plain(&files_and_folders(open.typed)),
        Placeholder::Key => keys(app),
        Placeholder::Value => values(open.first),
        Placeholder::Member => from_snapshot(app, members),
        Placeholder::Account => from_snapshot(app, |snapshot| accounts(snapshot, command)),
        Placeholder::Instrument | Placeholder::Target => from_snapshot(app, |snapshot| {
            instruments(snapshot, snapshot.instrument_ids())
        }),
        Placeholder::Underlying => from_snapshot(app, |snapshot| {
            instruments(snapshot, held_by(app, snapshot, open.first))
        }),
        Placeholder::Amount
        | Placeholder::Coverage
        | Placeholder::Ratio
        | Placeholder::Date
        | Placeholder::Decision
        | Placeholder::File
        | Placeholder::Line
        | Placeholder::Percent
        | Placeholder::Price
        | Placeholder::Quantity
        | Placeholder::Rating
        | Placeholder::Values => Vec::new(),
    }
}

fn plain(words: &[impl AsRef<str>]) -> Vec<Candidate> {
    words
        .iter()
        .map(|word| Candidate::plain(word.as_ref()))
        .collect()
}

fn from_snapshot(app: &App, list: impl FnOnce(&Snapshot) -> Vec<Candidate>) -> Vec<Candidate> {
    app.snapshot()
        .map(|snapshot| list(&snapshot))
        .unwrap_or_default()
}

fn keys(app: &App) -> Vec<Candidate> {
    let keys = app.parameters().what_if.keys();
    let candidates = keys.iter().map(|key| Candidate {
        word: key.to_string(),
        about: key.spec().meaning.clone(),
    });
    candidates.collect()
}

/// The values of a parameter that has only a few.
fn values(key: &str) -> Vec<Candidate> {
    match Key::parse(key).map(|key| key.spec()) {
        Ok(spec) if spec.kind == ValueType::Flag => plain(&["true", "false"]),
        Ok(spec) => plain(&spec.choices),
        Err(_) => Vec::new(),
    }
}

fn members(snapshot: &Snapshot) -> Vec<Candidate> {
    let members = snapshot.members.iter();
    members
        .map(|member| Candidate::named(&member.id, Some(member.name(snapshot.as_of))))
        .collect()
}

/// The accounts that a command applies to, each with its member's name.
fn accounts(snapshot: &Snapshot, command: PaletteCommand) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for account in snapshot.accounts.iter() {
        let applies = match command {
            PaletteCommand::Grid => account.model == Model::Coh,
            PaletteCommand::Model | PaletteCommand::Challenger => {
                account.model.segment() == Segment::Cash
            }
            _ => true,
        };
        if applies {
            let member = snapshot[account.member].name(snapshot.as_of);
            candidates.push(Candidate::named(&account.id, Some(member)));
        }
    }
    candidates
}

fn instruments(snapshot: &Snapshot, ids: impl IntoIterator<Item = InstrumentId>) -> Vec<Candidate> {
    let instruments = ids.into_iter().map(|id| &snapshot[id]);
    instruments
        .map(|instrument| Candidate::named(&instrument.id, instrument.name.as_ref()))
        .collect()
}

/// The instruments in which an account has open trades.
fn held_by(app: &App, snapshot: &Snapshot, account: &str) -> BTreeSet<InstrumentId> {
    let (Ok(account), Some(moment)) = (snapshot.find_account(account), app.moment()) else {
        return BTreeSet::new();
    };
    let trades = snapshot.trades.by_account[account.index()].iter();
    trades
        .filter(|trade| trade.is_open(Moment::end_of(moment.day)))
        .map(|trade| trade.instrument)
        .collect()
}

/// The folders that a path typed so far could go on to.
fn folders(typed: &str) -> Vec<String> {
    let mut paths = files_and_folders(typed);
    paths.retain(|path| path.ends_with('/'));
    paths
}

/// The entries of the folder that is being typed. A folder's name ends in a slash.
fn files_and_folders(typed: &str) -> Vec<String> {
    let parent = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    let Ok(entries) = std::fs::read_dir(expand_home(if parent.is_empty() { "." } else { parent }))
    else {
        return Vec::new();
    };
    let mut paths = Vec::new();
    for entry in entries.flatten().take(MOST_FOLDER_ENTRIES) {
        if let Ok(name) = entry.file_name().into_string()
            && !name.starts_with('.')
        {
            let ending = if entry.path().is_dir() { "/" } else { "" };
            paths.push(format!("{parent}{name}{ending}"));
        }
    }
    paths.sort();
    paths
}

/// The text by which something is found.
struct Searched<'a> {
    word: &'a str,
    about: Option<&'a str>,
}

/// How well something matches what is typed. The fields count in their order, and more is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Closeness {
    is_the_word: bool,
    starts_the_word: bool,
    fuzzy_score: u32,
    brevity: Reverse<usize>,
}

/// The items that match what is typed, the best first. With nothing typed they keep their order.
fn best_matches<T>(typed: &str, items: Vec<T>, searched: impl Fn(&T) -> Searched<'_>) -> Vec<T> {
    let pattern = Pattern::new(
        typed,
        CaseMatching::Ignore,
        Normalization::Smart,
        AtomKind::Fuzzy,
    );
    let typed_in_lower_case = typed.to_lowercase();
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut buffer = Vec::new();
    let mut matches = Vec::new();
    for item in items {
        let Searched { word, about } = searched(&item);
        let text = match about {
            Some(about) => format!("{word} {about}"),
            None => word.into(),
        };
        let Some(fuzzy_score) = pattern.score(Utf32Str::new(&text, &mut buffer), &mut matcher)
        else {
            continue;
        };
        let closeness = Closeness {
            is_the_word: word.eq_ignore_ascii_case(typed),
            starts_the_word: word.to_lowercase().starts_with(&typed_in_lower_case),
            fuzzy_score,
            brevity: Reverse(if typed.is_empty() { 0 } else { text.len() }),
        };
        matches.push((closeness, item));
    }
    matches.sort_by_key(|(closeness, _)| Reverse(*closeness));
    matches
        .into_iter()
        .take(MOST_CHOICES)
        .map(|(_, item)| item)
        .collect()
}
