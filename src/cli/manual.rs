//! `margindesk completions` and `margindesk man`

use clap::CommandFactory;

use super::{Failure, Outcome, args::Cli, context::print};

pub(super) fn completions(shell: clap_complete::Shell) -> Result<Outcome, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "margindesk", &mut script);
    print(&script)?;
    Ok(Outcome::Done)
}

/// One page, with a section for each command's options.
pub(super) fn man() -> Result<Outcome, Failure> {
    let (mut page, mut cli) = (Vec::new(), Cli::command().disable_help_subcommand(true));
    cli.build();
    let mut render = || -> std::io::Result<()> {
        let whole = clap_mangen::Man::new(cli.clone());
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        whole.render_synopsis_section(&mut page)?;
        whole.render_description_section(&mut page)?;
        whole.render_options_section(&mut page)?;
        for command in cli.get_subcommands() {
            let mut options = Vec::new();
            clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
            let heading = format!(
                ".SH \"margindesk {}\"\n{}",
                command.get_name(),
                command.get_about().unwrap_or_default()
            );
            page.extend(
                String::from_utf8_lossy(&options)
                    .replace(".SH OPTIONS", &heading)
                    .bytes(),
            );
        }
        Ok(())
    };
    render().map_err(|error| error.to_string())?;
    print(&page)?;
    Ok(Outcome::Done)
}
