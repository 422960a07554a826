//! Tells what separates the cells of a text file.

use super::Numeral;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Delimiter {
    Byte(u8),
    Spaces,
}

impl Delimiter {
    pub fn name(self) -> &'static str {
        match self {
            Delimiter::Byte(b'\t') => "tabs",
            Delimiter::Byte(b';') => "semicolons",
            Delimiter::Byte(b',') => "commas",
            Delimiter::Byte(_) => "bars or other signs",
            Delimiter::Spaces => "spaces",
        }
    }

    /// The delimiter that Excel's `sep=;` line names.
    pub fn declared(line: &str) -> Option<Delimiter> {
        let line = line.trim_start_matches(['\u{feff}', '"']);
        let sign = line.get(..4).filter(|start| start.eq_ignore_ascii_case("sep=")).and(line.as_bytes().get(4))?;
        (sign.is_ascii_punctuation() || *sign == b'\t').then_some(Delimiter::Byte(*sign))
    }

    /// Tabs, semicolons and bars are seldom anything else, so they win if they fill a fair share of the lines.
    /// Commas may be decimal marks, so they must do better than spaces.
    pub fn detect(head: &str) -> Delimiter {
        let lines = head.split(['\r', '\n']).map(|line| line.trim_matches(' ')).filter(|line| !line.is_empty());
        let lines: Vec<String> = lines.take(400).map(outside_quotes).collect();
        if let Some(declared) = Delimiter::declared(head) {
            return declared;
        }
        let share = |sign: u8| lines.iter().filter(|line| line.trim_matches('\t').contains(char::from(sign))).count();
        let parting = lines.iter().filter(|line| has_parting_comma(line)).count();
        let most = [b'\t', b';', b'|'].map(share).into_iter().fold(parting, usize::max);
        let parts_cells = |&sign: &u8| share(sign) * 2 > most && !is_within_cells(sign, &lines);
        if let Some(sign) = [b';', b'\t', b'|'].into_iter().find(parts_cells) {
            let padding =
                sign == b'\t' && lines.iter().all(|line| line.matches('\t').count() == line.matches(",\t").count());
            return Delimiter::Byte(if padding { b',' } else { sign });
        }
        let numbers =
            |parts: &mut dyn Iterator<Item = &str>| parts.filter(|part| Numeral::is_quantity(part.trim())).count();
        let by_commas: usize =
            lines.iter().filter(|line| line.contains(',')).map(|line| numbers(&mut line.split(','))).sum();
        let spaced = lines.iter().filter(|line| line.contains(' ') && !has_parting_comma(line));
        let by_spaces: usize = spaced.map(|line| numbers(&mut line.split(' '))).sum();
        let commas_are_decimal = parting * 3 < share(b',');
        let spaces_win = by_spaces > by_commas || commas_are_decimal && by_spaces * 2 >= by_commas.max(1);
        let labelled = lines.iter().filter(|line| line.contains([':', '='])).count() * 2 > lines.len();
        if spaces_win && !labelled {
            Delimiter::Spaces
        } else if labelled && parting == 0 {
            Delimiter::Byte(b'\t')
        } else {
            Delimiter::Byte(b',')
        }
    }
}

/// Whether a sign is only punctuation in the notes of a comma-separated table: the header above its first use does
/// without it, and every line that has it has that header's commas too.
fn is_within_cells(sign: u8, lines: &[String]) -> bool {
    let has_sign = |line: &&String| line.contains(char::from(sign));
    let Some(above) = lines.iter().take_while(|line| !has_sign(line)).last() else { return false };
    let commas = above.matches(',').count();

    has_parting_comma(above)
        && lines.iter().filter(has_sign).all(|line| line.matches(',').count() >= commas && has_parting_comma(line))
}

/// Whether a line has a comma that cannot be a decimal mark.
fn has_parting_comma(line: &str) -> bool {
    let between_digits = |at: usize| {
        line[..at].ends_with(|c: char| c.is_ascii_digit()) && line[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    line.match_indices(',').any(|(at, _)| !between_digits(at))
        || line.split(' ').any(|word| word.matches(',').count() > 1)
}

fn outside_quotes(line: &str) -> String {
    if line.matches('"').count() % 2 == 1 {
        line.to_owned()
    } else {
        line.split('"').step_by(2).collect::<Vec<_>>().join("0")
    }
}
