//! `cgc completions`.

use crate::Outcome;
use crate::report::status;
use crate::terminal::print;

use clap_complete::Shell;

/// Print a shell's completion script, or the man page
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  cgc completions bash > cgc.bash\n  cgc completions --man > cgc.1"
)]
pub struct Args {
    /// The shell to complete in
    #[arg(required_unless_present = "man")]
    shell: Option<Shell>,
    /// Print the man page instead
    #[arg(long, conflicts_with = "shell")]
    man: bool,
}

/// One page, with a section for each subcommand.
fn man_page(command: clap::Command, out: &mut Vec<u8>) -> std::io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_extra_section(out)?;
    for subcommand in command.get_subcommands() {
        let page = clap_mangen::Man::new(subcommand.clone());
        let mut own = Vec::new();
        page.render_synopsis_section(&mut own)?;
        page.render_description_section(&mut own)?;
        page.render_options_section(&mut own)?;
        page.render_extra_section(&mut own)?;
        let own = String::from_utf8_lossy(&own).replace(".SH EXTRA", ".PP").replace(".SH ", ".SS ");
        out.extend(format!(".SH \"CGC {}\"\n{own}", subcommand.get_name().to_uppercase()).bytes());
    }
    Ok(())
}

pub fn run(args: &Args, mut command: clap::Command) -> Outcome {
    let mut out = Vec::new();
    match args.shell {
        Some(shell) => clap_complete::generate(shell, &mut command, "cgc", &mut out),
        None => man_page(command, &mut out)?,
    }
    print(out)?;
    status(true)
}
