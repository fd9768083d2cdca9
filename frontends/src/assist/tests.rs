use mlirexpr_dialects::operator::Operator;
use mlirexpr_dialects::settings::Mode;

use super::Language::{Infix, Postfix};
use super::{Hover, Language, read};
use crate::infix::builtin::Builtin;

/// A text, and the place in it that `¦` marks.
fn cursor(marked: &str) -> (String, usize) {
    (marked.replace('¦', ""), marked.find('¦').expect("the text has a cursor"))
}

fn hover(language: Language, marked: &str) -> Option<Hover> {
    let (text, offset) = cursor(marked);
    read(language, &text).unwrap().hover(offset)
}

fn completions(language: Language, marked: &str) -> Vec<String> {
    let (text, offset) = cursor(marked);
    read(language, &text).unwrap().completions(offset).candidates.into_iter().map(|(word, _)| word).collect()
}

/// The word at the cursor must lead to just the places that `→` marks.
#[track_caller]
fn leads(language: Language, marked: &str) {
    let (text, offset) = cursor(&marked.replace('→', ""));
    let arrows = marked.replace('¦', "");
    let wanted = arrows.match_indices('→').enumerate().map(|(earlier, (at, arrow))| at - earlier * arrow.len());
    let found: Vec<_> = read(language, &text).unwrap().definitions(offset).iter().map(|it| it.bytes.start).collect();
    assert_eq!(found, wanted.collect::<Vec<_>>(), "{marked}");
}

/// The rows of a page's table that starts with `heading`.
fn table<'p>(page: &'p str, heading: &str) -> Vec<&'p str> {
    page.lines().skip_while(|&line| line != heading).skip(2).take_while(|line| line.starts_with('|')).collect()
}

/// A row of the reference, made of what an editor shows for each spelling of an operator.
fn row(language: Language, operator: Operator) -> String {
    let entry = |word| hover(language, &format!("¦{word}")).unwrap().entries.remove(0);
    let spellings = operator.spellings().filter(|word| language == Postfix || word.starts_with(char::is_alphabetic));
    let forms: Vec<_> = spellings.map(entry).collect();
    assert!(forms.iter().all(|form| form.description == operator.description()));
    let forms: Vec<_> = forms.iter().map(|form| format!("`{}`", form.code)).collect();
    format!("| {} | {} |", forms.join(" or "), operator.description())
}

#[test]
fn the_postfix_reference_holds_the_operator_table() {
    let wanted: Vec<_> = Operator::all().map(|operator| row(Postfix, operator)).collect();
    let found = table(include_str!("../../../docs/reference/postfix.md"), "| Operator | Result |");
    assert!(found == wanted, "the rows in docs/reference/postfix.md should be\n{}", wanted.join("\n"));
}

#[test]
fn the_infix_reference_holds_the_operator_table() {
    let functions = Operator::all().filter(|operator| Builtin::named(operator.token(), false).is_some());
    let wanted: Vec<_> = functions.map(|operator| row(Infix, operator)).collect();
    let found = table(include_str!("../../../docs/reference/infix.md"), "| Function | Result |");
    assert!(
        found.starts_with(&wanted.iter().map(|row| &**row).collect::<Vec<_>>()),
        "the rows in docs/reference/infix.md should start with\n{}",
        wanted.join("\n")
    );
}

#[test]
fn the_reference_has_every_word_that_is_offered() {
    let pages = [
        (Postfix, "¦", include_str!("../../../docs/reference/postfix.md")),
        (Infix, "¦", include_str!("../../../docs/reference/infix.md")),
        (Infix, "@¦", include_str!("../../../docs/reference/infix.md")),
    ];
    for (language, marked, page) in pages {
        let words = completions(language, marked);
        assert!(words.len() > 8);
        words.iter().for_each(|word| assert!(page.contains(word), "{word}"));
    }
}

#[test]
fn the_stack_shows_a_formula_for_each_value() {
    let stack = |marked| hover(Postfix, marked).unwrap().stack.map(|values| values.join(" | "));
    assert_eq!(stack("x y - abs 3 ¦> 255 0 ?").unwrap(), "abs(x - y) > 3");
    assert_eq!(stack("x y + 2 / v@ 0 ?¦").unwrap(), "((x + y) / 2) ? v@ : 0");
    assert_eq!(stack("5 6 7 swap2 dup1¦").unwrap(), "6 | 5 | 6 | 7");
    assert_eq!(stack("x y sort2¦").unwrap(), "nth_1(x, y) | nth_2(x, y)");
    assert_eq!(stack("x ## 1 v!¦").unwrap(), "");
    assert_eq!(stack("x +¦"), None);
    assert_eq!(stack("x oops 1¦"), None);
    let doubled = format!("x{} abs¦", " dup +".repeat(200));
    assert!(stack(&doubled).unwrap().len() < 100);
}

#[test]
fn postfix_names_lead_to_their_definitions() {
    leads(Postfix, "1 →v! 2 v! ¦v@");
    leads(Postfix, "x ¦end# →#end 1");
    leads(Postfix, "1 a! →a{}^4 0 a{}@¦");
    leads(Postfix, "1 v! x ## v¦@");
    leads(Postfix, "x ¦ y");
}

#[test]
fn infix_names_follow_the_scopes() {
    leads(Infix, "→v = 1\nv = 2\nRESULT = ¦v");
    leads(Infix, "if ($x) { v = 1 }\n→v = 2\nRESULT = v¦");
    leads(Infix, "if ($x) { v = 1 }\nRESULT = v¦");
    leads(Infix, "v = 1\nfunction f(Literal →v) { return ¦v }");
    leads(Infix, "v = 1\nfunction f() { →v = 2; return ¦v }");
    leads(Infix, "<global<v>>\nfunction f() { v = 2; return ¦v }\n→v = 1");
    leads(Infix, "→v = 1\n<global.all>\nfunction f() { return ¦v }");
    leads(Infix, "v = 1\n<global<w>>\nfunction f() { return ¦v }");
    leads(Infix, "function f(v) { return v }\nRESULT = ¦v");
    leads(Infix, "v = 1\nRESULT = v\n---\nRESULT = ¦v");
    leads(Infix, "v = 1\nRESULT = $x.¦v");
    leads(Infix, "function f() { end: }\ngoto ¦end\n→end:");
    leads(Infix, "@define F(→i) (¦i + v)\ni = 1");
    leads(Infix, "@define F(i) (i + ¦v)\n→v = 1");
    leads(Infix, "@if 1\n@define →K 1\n@else\n@define →K 2\n@endif\nRESULT = ¦K");
    leads(Infix, "RESULT = ¦f(1, 2)\nfunction f(a) { return a }\nfunction →f(a, b) { return b }");
}

#[test]
fn half_typed_infix_keeps_its_names() {
    leads(Infix, "function f(a) {\nb = min(a,\n}\n→a = 1\nRESULT = (¦a +");
    leads(Infix, "function f(a) {\nif (a) {\nfunction →g(b) { return b }\nRESULT = ¦g(");
    leads(Infix, "function →f(a) { return a }\nRESULT = ¦f(\n---\n1, 2)");
    assert_eq!(completions(Infix, "gain = 2\nif ($x) { gaiter = 1 }\nRESULT = min(gai¦"), ["gain"]);
    assert_eq!(completions(Infix, "RESULT = $neu¦"), ["$neutral"]);
    assert_eq!(completions(Infix, "@requires ¦"), ["algorithms", "meta", "std"]);
    assert_eq!(completions(Infix, "@requires std\nRESULT = get_w¦"), ["get_width"]);
    assert_eq!(completions(Infix, "top:\nv = 1\ngoto ¦"), ["top"]);
    assert_eq!(completions(Infix, "v = 1 # mi¦"), [""; 0]);
    assert_eq!(completions(Postfix, "1 größe! #grow gr¦"), ["größe@", "größe!", "grow#"]);
}

#[test]
fn the_way_of_writing_tells_the_filter() {
    let mode = |language, text| read(language, text).unwrap().mode();
    assert_eq!(mode(Postfix, "0 0 x^0[] Corner$i"), Mode::Frame);
    assert_eq!(mode(Postfix, "0 0 x^0[] Total$sum x"), Mode::Pixel);
    assert_eq!(mode(Infix, "store(0, 0, 0, 1)"), Mode::Frame);
    assert_eq!(mode(Infix, "store(0, 0, 1); exit()"), Mode::Pixel);
    assert_eq!(mode(Infix, "@ifdef __EXPR__\nRESULT = 1\n@else\nset_prop(A, 1)\n@endif"), Mode::Pixel);
}

#[test]
fn any_text_has_answers_at_any_place() {
    const PIECES: [&str; 40] = [
        "function",
        "f",
        "v",
        "(",
        ")",
        "{",
        "}",
        "[",
        "]",
        ",",
        "=",
        "\n",
        "\n",
        " ",
        " ",
        "@",
        "@define ",
        "<",
        ">",
        "<global",
        ".",
        ":",
        ";",
        "goto ",
        "$x",
        "---",
        "##",
        "# ",
        "é",
        "😀",
        "\r",
        "@requires std",
        "+",
        "1",
        "v!",
        "dup2",
        "sort2",
        "x[",
        "\u{feff}",
        "get_width",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..600 {
        let text: String = (0..random.usize(..16)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
        for language in [Postfix, Infix] {
            let assistant = read(language, &text).unwrap();
            for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
                let word = assistant.hover(offset).map_or(offset..offset, |hover| hover.word);
                assert!(text.get(word.clone()).is_some() && word.start <= offset && offset <= word.end, "{text:?}");
                assert!(text.get(assistant.completions(offset).typed).is_some(), "{text:?}");
                for target in assistant.definitions(offset) {
                    assert!(target.library.map_or(&*text, |(_, text)| text).get(target.bytes).is_some(), "{text:?}");
                }
            }
        }
    }
}
