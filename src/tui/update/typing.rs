//! Keys while a prompt or a question is open.

use crossterm::event::KeyCode;
use tui_input::InputRequest;

use super::{commands, deciding, importing, prompts, requests, what_if};
use crate::{
    params::Decision,
    report::page::Tone,
    snapshot::import::Settlement,
    tui::{
        command::PaletteCommand,
        complaint::Complaint,
        keys::{Direction, Press},
        state::{App, Choice, DecisionTerm, Effect, Prompt, Purpose, Question},
        work::TaskKind,
    },
};

/// Answers a question. A key that is no answer leaves it open.
pub(super) fn answer(app: &mut App, question: Question, key: Press) {
    use Press::{Control, Typed};
    use Question::*;
    match (question, key) {
        (QuitWithUnsaved { .. } | QuitWithReport, Typed('q' | 'y') | Control('c')) => {
            app.store.drop_draft();
            app.effects.push(Effect::Quit);
        }
        (QuitWithUnsaved { .. } | QuitWithReport, Typed('w')) => {
            prompts::begin_command(app, PaletteCommand::Save, "")
        }
        // The report stays awaited: only its own answer tells whether the file was written all the same.
        (CancelReport, Typed('y')) => app.effects.push(Effect::Cancel(TaskKind::Report)),
        (Restore(orphan), Typed('y') | Press::ENTER) => {
            what_if::edit(app, |what_if| what_if.clone_from(&orphan.what_if));
            orphan.discard();
        }
        (Restore(orphan), Typed('n')) => orphan.discard(),
        (
            Replace {
                command, arguments, ..
            },
            Typed('y'),
        ) => app.attempt(|app| commands::run(app, command, &arguments)),
        (AcceptSplit { instrument, offer }, Typed('y')) => {
            requests::settle(app, Settlement::Split { instrument, offer });
        }
        (Backdate(draft), Typed('y')) => deciding::ask(app, *draft, DecisionTerm::By),
        (_, Press::ESC | Typed('n' | 'q') | Control('c')) => {}
        (question, _) => app.question = Some(question),
    }
}

/// Pasted text goes into the prompt, and is never taken for keys.
pub(super) fn paste(app: &mut App, text: &str) {
    match &mut app.prompt {
        Some(prompt) => prompt.paste(text),
        None => app.tell(Tone::Warn, Complaint::PasteWithoutPrompt),
    }
    prompts::text_changed(app);
}

/// Gives a key to the prompt.
pub(super) fn type_key(app: &mut App, key: Press) {
    let Some(prompt) = &mut app.prompt else {
        return;
    };
    // Typing replaces a suggestion, and any other key makes it the user's own.
    match key {
        Press::Typed(_) => prompt.drop_offer(),
        _ => prompt.offered_from = None,
    }
    match key {
        Press::ENTER => submit(app),
        Press::ESC | Press::Control('c') => {
            // Emptying the line first takes a filter off its list.
            prompt.input.reset();
            prompts::text_changed(app);
            app.prompt = None;
        }
        Press::Special(KeyCode::Down) => prompt.pick(Direction::Forward),
        Press::Special(KeyCode::Up) => prompt.pick(Direction::Backward),
        Press::Special(KeyCode::Tab) if !prompt.choices.is_empty() => {
            prompt.complete();
            prompts::text_changed(app);
        }
        _ => {
            if let Some(request) = line_edit(key) {
                prompt.input.handle(request);
                prompts::text_changed(app);
            }
        }
    }
}

/// What a key does to a line of text, as in a shell.
fn line_edit(key: Press) -> Option<InputRequest> {
    use Press::{Control, Special, Typed};
    Some(match key {
        Special(KeyCode::Backspace) | Control('h') => InputRequest::DeletePrevChar,
        Special(KeyCode::Delete) => InputRequest::DeleteNextChar,
        Special(KeyCode::Left) => InputRequest::GoToPrevChar,
        Special(KeyCode::Right) => InputRequest::GoToNextChar,
        Special(KeyCode::Home) | Control('a') => InputRequest::GoToStart,
        Special(KeyCode::End) | Control('e') => InputRequest::GoToEnd,
        Control('w') => InputRequest::DeletePrevWord,
        Control('u') => InputRequest::DeleteLine,
        Typed(letter) if !letter.is_control() => InputRequest::InsertChar(letter),
        _ => return None,
    })
}

/// Acts on the prompt's text. A refused line stays in the prompt, to be corrected.
fn submit(app: &mut App) {
    let Some(prompt) = app.prompt.take() else {
        return;
    };
    if let Err(complaint) = act_on(app, &prompt) {
        app.complain(complaint);
        app.prompt = Some(prompt);
    }
}

fn act_on(app: &mut App, prompt: &Prompt) -> Result<(), Complaint> {
    let text = prompt.input.value().trim();
    match &prompt.purpose {
        Purpose::Palette => run_palette(app, prompt, text)?,
        // A filter is applied as it is typed.
        Purpose::Filter => {}
        Purpose::Value(_) if text.is_empty() => {}
        Purpose::Value(key) => what_if::set_typed(app, key.clone(), text)?,
        Purpose::ImportSetting(request, setting) => {
            importing::set_typed(app, request, *setting, text)?
        }
        Purpose::Decision(draft, term) => {
            deciding::answer(app, Decision::clone(draft), *term, text)?
        }
        Purpose::Reason(place) => what_if::set_reason(app, *place, text),
        Purpose::Confirmation(doubts) => {
            requests::settle(app, Settlement::confirming(doubts.clone(), text, None))
        }
    }
    Ok(())
}

/// Takes the picked completion; else runs the line as typed; else, if that is refused, takes a safe guess.
fn run_palette(app: &mut App, prompt: &Prompt, line: &str) -> Result<(), Complaint> {
    if let Some(picked) = prompt.picked.and_then(|picked| prompt.choices.get(picked)) {
        return take(app, picked);
    }
    if line.is_empty() {
        return Ok(());
    }
    match (commands::run_line(app, line), prompt.choices.first()) {
        (Err(_), Some(best)) if may_stand_in(best, line) => take(app, best),
        (outcome, _) => outcome,
    }
}

/// Whether a completion may be taken in place of a refused line: it is a harmless guess at something else, or it
/// only finishes a command's name and waits for the arguments.
fn may_stand_in(choice: &Choice, line: &str) -> bool {
    let is_guess = choice.may_be_guessed && choice.line.trim() != line;
    let finishes_name = !choice.is_complete && !line.contains(' ');
    is_guess || finishes_name
}

/// Runs a completion, or puts it into the palette if it needs more.
fn take(app: &mut App, choice: &Choice) -> Result<(), Complaint> {
    if choice.is_complete {
        return commands::run_line(app, &choice.line);
    }
    prompts::open_palette(app, &choice.line);
    Ok(())
}
