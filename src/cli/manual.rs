//! `margindesk completions` and `margindesk man`

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::{
    args::Cli,
    outcome::{Failure, Outcome},
    streams::print,
};

pub(super) fn completions(shell: clap_complete::Shell) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "margindesk", &mut script);
    print(&script)?;
    Ok(Outcome::Done)
}

pub(super) fn man() -> Result<Outcome, Failure> {
    print(&man_page().map_err(Failure::StandardOutput)?)?;
    Ok(Outcome::Done)
}

/// One page, with a section for each command's options.
fn man_page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let mut page = Vec::new();
    let whole = Man::new(cli.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_description_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for command in cli.get_subcommands() {
        let mut options = Vec::new();
        Man::new(command.clone()).render_options_section(&mut options)?;
        let about = command.get_about().unwrap_or_default();
        let heading = format!(".SH \"margindesk {}\"\n{about}", command.get_name());
        page.extend(
            String::from_utf8_lossy(&options)
                .replace(".SH OPTIONS", &heading)
                .bytes(),
        );
    }
    Ok(page)
}
