//! The first page of `--help`: the commands, grouped by what a person is doing.

use clap::Command;
use clap::builder::StyledStr;

/// Each heading with its commands.
const GROUPS: [(&str, &[&str]); 5] = [
    ("Daily work", &["check", "run", "watch", "status"]),
    ("Issuing", &["approve", "withdraw", "verify", "report"]),
    ("Looking back", &["list", "history", "show", "diff", "compare", "export", "query"]),
    ("Keeping the database", &["audit", "backup", "restore", "reprocess"]),
    ("Setting up", &["init", "templates", "completions"]),
];

/// clap lists all commands under one heading, so this page has a template of its own.
pub fn with_grouped_commands(program: Command) -> Command {
    let heading = *program.get_styles().get_header();
    let literal = *program.get_styles().get_literal();
    let width = program.get_subcommands().map(|command| command.get_name().len()).max().unwrap_or(0);

    let mut page = "{about}\n\n{usage-heading} {usage}\n\n".to_owned();
    for (title, names) in GROUPS {
        page += &format!("{heading}{title}:{heading:#}\n");
        for command in names.iter().filter_map(|name| program.find_subcommand(name)) {
            let about = command.get_about().map(StyledStr::to_string).unwrap_or_default();
            page += &format!("  {literal}{:width$}{literal:#}  {about}\n", command.get_name());
        }
        page.push('\n');
    }
    page += &format!("{heading}Options:{heading:#}\n{{options}}{{after-help}}");
    program.help_template(page)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn each_command_is_in_one_group() {
        let program = crate::cli::Cli::command();
        let shown = program.get_subcommands().filter(|command| !command.is_hide_set());
        let mut commands: Vec<&str> = shown.map(Command::get_name).collect();
        let mut grouped: Vec<&str> = GROUPS.iter().flat_map(|(_, names)| names.iter().copied()).collect();

        commands.sort_unstable();
        grouped.sort_unstable();
        assert_eq!(grouped, commands);
    }
}
