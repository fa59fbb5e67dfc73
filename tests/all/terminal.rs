//! The workstation in a real terminal: the main job, and the faults that other terminal programs shipped.

use std::{process::Command, time::Duration};

use crate::{pty::Pty, support::*};

const RIGHT: &str = "\x1b[C";

fn start(home: &Snapshot, args: &[&str], variables: &[(&str, &str)]) -> Pty {
    let mut pty = Pty::start(home.path(), args, variables, (80, 24));
    pty.shows("Short of collateral").settled();
    pty
}

/// The workstation on a small snapshot, which is its home too.
fn small(variables: &[(&str, &str)]) -> (Snapshot, Pty) {
    let snapshot = Snapshot::small();
    let pty = start(&snapshot, &[&snapshot.file("")], variables);
    (snapshot, pty)
}

fn signal(pty: &Pty, name: &str) {
    let line = format!("kill -{name} {}", pty.child.process_id().unwrap());
    assert!(
        Command::new("sh")
            .args(["-c", &line])
            .status()
            .unwrap()
            .success()
    );
}

fn is_plain(screen: &vt100::Screen) -> bool {
    let mouse_off = screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None;
    !screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste() && mouse_off
}

fn is_raw(pty: &Pty) -> bool {
    !format!("{:?}", pty.master.get_termios().unwrap().local_flags).contains("ICANON")
}

#[track_caller]
fn ends_clean(pty: &mut Pty, status: u32) {
    pty.until("a plain terminal", is_plain);
    assert_eq!(pty.child.wait().unwrap().exit_code(), status);
    assert!(!is_raw(pty));
}

/// A whole amount as the screen shows it.
fn grouped(amount: f64) -> String {
    let digits = format!("{:.0}", amount.round());
    digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(|group| std::str::from_utf8(group).unwrap())
        .collect::<Vec<_>>()
        .join(",")
}

/// The sample's total requirement by a command, as the screen shows it.
fn sample_total(command: &str) -> String {
    grouped(sample(command)["total_requirement"].as_f64().unwrap())
}

/// Every cell of a screen of 80 by 24.
fn cells(pty: &Pty) -> impl Iterator<Item = &vt100::Cell> {
    let screen = pty.parser.screen();
    (0..24).flat_map(move |row| (0..80).map(move |column| screen.cell(row, column).unwrap()))
}

#[test]
fn the_main_job_on_the_sample() {
    let before = sample_total("run");
    let after = sample_total("run --set pamp.equity.confidence=0.995");
    assert_ne!(before, after);
    let home = Snapshot::empty();
    let mut pty = start(&home, &[], &[]);
    assert!(is_raw(&pty));
    pty.shows("made up")
        .shows("FAL-H")
        .shows("CALL")
        .shows(&before);
    pty.send(":pamp aldern\r")
        .shows("ALDB Aldern Bank")
        .shows("MaxMar")
        .shows("╌ 99% ╌");
    pty.send(":grid ALD-EQ ALDB\r").shows("◆").shows("vol + +");
    pty.send("2p")
        .shows("Confidence")
        .send(&RIGHT.repeat(5))
        .shows("99% → 99.5%")
        .shows(&after);
    pty.send("uuuuu")
        .until("the baseline", |screen| {
            !screen.contents().contains("WHAT-IF")
        })
        .shows(&before);
    ends_clean(pty.send("q"), 0);
}

#[test]
fn sigterm_leaves_the_terminal_clean() {
    let (_home, mut pty) = small(&[]);
    signal(&pty, "TERM");
    ends_clean(&mut pty, 143);
}

#[test]
fn ctrl_z_gives_the_terminal_back_and_fg_repaints() {
    let (_home, mut pty) = small(&[]);
    pty.send("\x1a").until("a plain terminal", is_plain);
    // The signal to go on must not overtake the program's own stop.
    while !pty.parser.screen().alternate_screen() {
        signal(&pty, "CONT");
        pty.read(Duration::from_millis(50));
    }
    pty.shows("Short of collateral")
        .send("3")
        .shows("Risk factors");
    ends_clean(pty.send("q"), 0);
}

#[test]
fn monochrome_sets_no_colour_and_still_shows_the_cursor_row() {
    let (_home, pty) = small(&[("NO_COLOR", "1")]);
    assert!(
        cells(&pty).all(|cell| cell.fgcolor() == vt100::Color::Default
            && cell.bgcolor() == vt100::Color::Default)
    );
    assert!(cells(&pty).any(|cell| cell.contents() == "▶" && cell.inverse()));
}

#[test]
fn both_colour_themes_paint_their_own_background() {
    for variables in [&[][..], &[("COLORFGBG", "0;15")]] {
        let (_home, mut pty) = small(variables);
        pty.shows("q quit");
        for cell in cells(&pty) {
            assert!(
                cell.contents().trim().is_empty()
                    || (cell.bgcolor() != vt100::Color::Default
                        && cell.bgcolor() != cell.fgcolor())
            );
        }
    }
}

#[test]
fn pasted_text_never_runs_as_commands() {
    let (_home, mut pty) = small(&[]);
    assert!(pty.parser.screen().bracketed_paste());
    pty.send("\x1b[200~q\r\x1b[201~")
        .shows("Pasted text goes into a prompt");
    pty.send(":\x1b[200~quit\rnow\x1b[201~").shows(":quit now");
}

#[test]
fn an_idle_workstation_draws_nothing() {
    let (_home, mut pty) = small(&[]);
    while pty.read(Duration::from_millis(300)) && pty.bytes.len() < 20_000 {}
    assert!(!pty.read(Duration::from_millis(500)));
}

#[test]
fn an_unsaved_what_if_is_offered_again_after_a_kill_or_a_hang_up() {
    for name in ["KILL", "HUP"] {
        let (home, mut pty) = small(&[]);
        pty.send(":set rbm.buffer 40%\r").shows("WHAT-IF");
        let mut second = start(&home, &[&home.file("")], &[]);
        assert!(
            !second.parser.screen().contents().contains("Restore"),
            "its owner is still running"
        );
        ends_clean(second.send("q"), 0);
        signal(&pty, name);
        pty.child.wait().unwrap();
        let mut again = Pty::start(home.path(), &[&home.file("")], &[], (80, 24));
        again
            .shows("rbm.buffer = 40%")
            .send("y")
            .shows("WHAT-IF · +38");
    }
}

/// The value of the first edit in a what-if's file.
fn saved_value(path: &str) -> f64 {
    let saved: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
    saved["edit"][0]["value"].as_float().unwrap()
}

/// The file is read while it is saved over and over, and once more after a kill in the middle of that.
#[test]
fn a_saved_what_if_is_whole_at_every_moment() {
    let (home, mut pty) = small(&[]);
    pty.send(":set rbm.buffer 40%\r:save mine\r")
        .shows("Saved as");
    let path = home.file("what-ifs/mine.toml");
    let saves: String = (41..=99)
        .map(|buffer| format!(":set rbm.buffer {buffer}%\r:save mine\r"))
        .collect();
    pty.send(&saves);
    while saved_value(&path) < 0.6 && pty.child.try_wait().unwrap().is_none() {
        pty.read(Duration::from_micros(100));
    }
    signal(&pty, "KILL");
    pty.child.wait().unwrap();
    near(
        &home.account(&format!("--params {path}"))["detail"]["credit_factor"],
        1.1 + saved_value(&path),
        1e-9,
    );
}

#[test]
fn the_workstation_writes_a_report() {
    let (home, mut pty) = small(&[]);
    pty.send(":set rbm.buffer 40%\r").shows("WHAT-IF").settled();
    // Other pages are asked for at once, and must not cancel it.
    pty.send(&format!(":report {}\r272", home.file("my pack.html")))
        .shows("Releasable");
    pty.until("the end of the report", |screen| {
        !screen.contents().contains("writing a report")
    });
    assert!(
        std::fs::read_to_string(home.file("my pack.html"))
            .unwrap()
            .contains("Risk Committee")
    );
    pty.send(&format!(":report {}\r", home.file("absent/pack.html")))
        .shows("No report was written");
    pty.send(&format!(":report {} NOBODY\r", home.file("other.html")))
        .shows("unknown member");
}

#[test]
fn a_resize_redraws_at_the_new_size() {
    let (_home, mut pty) = small(&[]);
    pty.master
        .resize(portable_pty::PtySize {
            rows: 50,
            cols: 170,
            ..Default::default()
        })
        .unwrap();
    pty.parser = vt100::Parser::new(50.try_into().unwrap(), 170.try_into().unwrap(), 0);
    pty.until("a footer in the last row", |screen| {
        screen
            .contents()
            .lines()
            .nth(49)
            .is_some_and(|row| row.contains("help"))
    });
}

/// No thread reads the terminal here, so that dropping it closes it. Without a controlling terminal no SIGHUP comes.
#[test]
fn the_program_ends_when_its_terminal_closes() {
    use std::io::Read;
    for controlling in [true, false] {
        let home = Snapshot::small();
        let pair = portable_pty::native_pty_system()
            .openpty(Default::default())
            .unwrap();
        let mut command = portable_pty::CommandBuilder::new(BINARY);
        command.arg(home.path());
        command.env("MARGINDESK_HOME", home.path());
        command.env("TERM", "xterm");
        command.set_controlling_tty(controlling);
        let mut child = pair.slave.spawn_command(command).unwrap();
        pair.master
            .try_clone_reader()
            .unwrap()
            .read_exact(&mut [0; 200])
            .unwrap();
        drop(pair);
        let ended = (0..600).any(|_| {
            std::thread::sleep(Duration::from_millis(50));
            child.try_wait().unwrap().is_some()
        });
        let _ = child.kill();
        assert!(ended, "controlling: {controlling}");
    }
}

fn stored(name: &str) -> String {
    format!("{}/tests/format-1/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The stored snapshot's total requirement.
fn stored_total(flags: &[&str]) -> serde_json::Value {
    let snapshot = stored("snapshot");
    let arguments = [&["run", &snapshot, "--format", "json"], flags].concat();
    margindesk(&arguments).json()["total_requirement"].clone()
}

/// The files in `tests/format-1` are never edited: every release must open them.
/// A risk factor of 25% on 1,000 gives 250; the credit factor is 1.35, and 1.50 with the saved buffer of 40%.
#[test]
fn files_of_format_1_open() {
    near(&stored_total(&[]), 337.5, 0.0);
    // The what-if also buys another 100 shares.
    near(
        &stored_total(&["--params", &stored("what-ifs/proposal.toml")]),
        750.0,
        0.0,
    );
    let home = ["settings.toml", "what-ifs/proposal.toml"]
        .into_iter()
        .fold(Snapshot::empty(), |home, name| {
            home.with(name, std::fs::read(stored(name)).unwrap())
        });
    let mut pty = start(&home, &[&stored("snapshot")], &[]);
    assert_eq!(
        pty.parser.screen().mouse_protocol_mode(),
        vt100::MouseProtocolMode::None
    );
    pty.send(":load proposal\r").shows("+413 (+122,2%)");
}
