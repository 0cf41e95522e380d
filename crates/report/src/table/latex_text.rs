//! Any text as ASCII that pdflatex sets with its standard fonts and no package.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The commands for α to ω. The omicron is a Latin o.
const SMALL_GREEK: [&str; 25] = [
    "\\alpha",
    "\\beta",
    "\\gamma",
    "\\delta",
    "\\varepsilon",
    "\\zeta",
    "\\eta",
    "\\theta",
    "\\iota",
    "\\kappa",
    "\\lambda",
    "\\mu",
    "\\nu",
    "\\xi",
    "o",
    "\\pi",
    "\\rho",
    "\\varsigma",
    "\\sigma",
    "\\tau",
    "\\upsilon",
    "\\varphi",
    "\\chi",
    "\\psi",
    "\\omega",
];

/// The same for Α to Ω, with the gap that Unicode leaves for a capital final sigma.
const CAPITAL_GREEK: [&str; 25] = [
    "A",
    "B",
    "\\Gamma",
    "\\Delta",
    "E",
    "Z",
    "H",
    "\\Theta",
    "I",
    "K",
    "\\Lambda",
    "M",
    "N",
    "\\Xi",
    "O",
    "\\Pi",
    "P",
    "\\Sigma",
    "\\Sigma",
    "T",
    "\\Upsilon",
    "\\Phi",
    "X",
    "\\Psi",
    "\\Omega",
];

/// A character that those fonts lack shows as its code point, so that two names never look alike.
pub(super) fn latex_text(text: &str) -> String {
    let mut latex = String::new();
    let mut characters = text.nfd().peekable();
    while let Some(base) = characters.next() {
        let accents: Vec<_> = std::iter::from_fn(|| characters.next_if(|&next| is_combining_mark(next))).collect();
        latex += &match greek(base) {
            Some(letter) if accents.contains(&'\u{301}') => format!("$\\acute{{{letter}}}$"),
            Some(letter) if accents.contains(&'\u{308}') => format!("$\\ddot{{{letter}}}$"),
            Some(letter) => format!("${letter}$"),
            None => accented(base, &accents),
        };
        // Two of these would make one dash, and with a grave accent the others make a Spanish sign.
        if matches!((base, characters.peek()), ('-', Some('-')) | ('!' | '?', Some('`'))) {
            latex += "{}";
        }
    }
    latex
}

fn greek(letter: char) -> Option<String> {
    match letter {
        'α'..='ω' => Some(SMALL_GREEK[letter as usize - 'α' as usize].to_owned()),
        'Α'..='Ω' => Some(format!("\\mathrm{{{}}}", CAPITAL_GREEK[letter as usize - 'Α' as usize])),
        'µ' => greek('μ'),
        'ϕ' => Some("\\phi".to_owned()),
        'ϵ' => Some("\\epsilon".to_owned()),
        'ϑ' => Some("\\vartheta".to_owned()),
        _ => None,
    }
}

fn accented(base: char, accents: &[char]) -> String {
    let mut latex = plain(base);
    for (position, &accent) in accents.iter().enumerate() {
        // TeX can put an accent above a letter only, not above another accent.
        let (command, is_above) = match accent {
            '\u{300}' => ('`', true),
            '\u{301}' => ('\'', true),
            '\u{302}' => ('^', true),
            '\u{303}' => ('~', true),
            '\u{304}' => ('=', true),
            '\u{306}' => ('u', true),
            '\u{307}' => ('.', true),
            '\u{308}' => ('"', true),
            '\u{30a}' => ('r', true),
            '\u{30b}' => ('H', true),
            '\u{30c}' => ('v', true),
            '\u{323}' => ('d', false),
            // The standard fonts have one hook for the comma, the cedilla and the ogonek.
            '\u{326}'..='\u{328}' => ('c', false),
            _ => {
                latex += &code_point(accent);
                continue;
            }
        };
        if is_above && position > 0 {
            latex += &format!("\\{command}{{}}");
        } else if is_above && base == 'i' {
            latex = format!("\\{command}{{\\i}}");
        } else {
            latex = format!("\\{command}{{{latex}}}");
        }
    }
    latex
}

fn plain(character: char) -> String {
    let latex = match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => return format!("\\{character}"),
        '<' | '>' | '|' => return format!("${character}$"),
        '\\' => "$\\backslash$",
        '~' => "\\textasciitilde{}",
        '^' => "\\textasciicircum{}",
        '"' => "{\\ttfamily\\char34}",
        ' '..='~' => return character.to_string(),
        'ß' => "\\ss{}",
        'æ' => "\\ae{}",
        'Æ' => "\\AE{}",
        'œ' => "\\oe{}",
        'Œ' => "\\OE{}",
        'ø' => "\\o{}",
        'Ø' => "\\O{}",
        'ł' => "\\l{}",
        'Ł' => "\\L{}",
        'ı' => "\\i{}",
        'đ' => "\\mbox{\\rlap{\\kern.2em\\raise.1ex\\hbox{\\char22}}d}",
        'Đ' | 'Ð' => "\\mbox{\\rlap{\\raise.35ex\\hbox{-}}D}",
        '–' => "--",
        '—' => "---",
        '‘' => "`",
        '’' => "'",
        '“' => "``",
        '”' => "''",
        '\u{a0}' => "~",
        '…' => "\\ldots{}",
        '†' => "$^\\dagger$",
        '−' => "$-$",
        '×' => "$\\times$",
        '·' => "$\\cdot$",
        '±' => "$\\pm$",
        '≤' => "$\\le$",
        '≥' => "$\\ge$",
        '→' => "$\\to$",
        '∞' => "$\\infty$",
        '°' => "$^\\circ$",
        '¹' => "$^1$",
        '²' => "$^2$",
        '³' => "$^3$",
        '½' => "$\\frac12$",
        '₀'..='₉' => return format!("$_{}$", character as u32 - '₀' as u32),
        _ => return code_point(character),
    };
    latex.to_owned()
}

fn code_point(character: char) -> String {
    format!("{{\\scriptsize[U+{:04X}]}}", character as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn greek_and_accents_become_commands_and_nothing_but_ascii_is_left() {
        assert_eq!(latex_text("Erdős–Rényi"), "Erd\\H{o}s--R\\'{e}nyi");
        assert_eq!(latex_text("Δ=αί"), "$\\mathrm{\\Delta}$=$\\alpha$$\\acute{\\iota}$");
        assert_eq!(latex_text("a--b 图"), "a-{}-b {\\scriptsize[U+56FE]}");
        assert!(latex_text(&String::from_iter(' '..'\u{3000}')).is_ascii());
    }
}
