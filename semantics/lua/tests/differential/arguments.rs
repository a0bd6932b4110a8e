//! Arguments, as Lua text without spaces. A space in a string is written `\x20`.

use std::borrow::Cow;

use crate::random::Random;

const INTEGERS: &str = "0 1 1 2 2 3 4 5 7 10 -1 -2 -3 -20 65 255 256 2.0 '2' \
                        9223372036854775807 0x8000000000000000";

/// No loop over a range of these takes long.
const INDICES: &str = "0 1 1 2 2 3 3 4 5 -1 2.0 '2'";

const NUMBERS: &str = "0 1 2 -3 10 7 0.0 -0.0 0.5 -2.5 3.75 1.0 8.0 1e15 1e100 1e-7 5e-324 2^63 -2^63 \
                       123456.789 (1/0) (-1/0) (0/0) 9223372036854775807 0x8000000000000000 '-3' '0x.8'";

const STRINGS: &str = r#"'' 'a' 'abc' 'Hello,\x20World' 'a.b-c' 'aaab' 'x=1,y=22' '(a(b))c' '\x20\tab\n'
                         'a\0b' '"\\\r1' '\255\128' '^a$' '%d' 12 1.5"#;

const NUMERAL_PARTS: &str = r"0 1 1 7 9 99999999999 f Z . . - + e e- 0x 0x p \x20 \v inf nan \0";

const PATTERN_PARTS: &str = r"a a b c . . %a %d %s %w %W %p %l %u %x %c %g %z [a-c] [^a] [%d,] []] [a-] ^ $
                              * * + + - ? () (.) (%a+) (.-) (a*) %1 %b() %f[%w] %. \0";

const BAD_PATTERN_PARTS: &str = "a . * ( ( ) ) [ ] [^ % %b %f %0 %2 (a)";

const CONVERSIONS: &str = "d d i u c o x X a A e E f f g G q s s %% y";

const PACK_OPTIONS: &str = "b B h H i i1 i3 I2 I7 i9 I16 j J T l f d n s s1 z c0 c3 x Xi4 Xh X < > = ! !2 !4 \
                            i17 c !3 y";

const DATE_PARTS: &str = "%a %A %b %B %c %C %d %D %e %F %g %G %h %H %I %j %m %M %n %p %r %R %S %t %T %u %U \
                          %V %w %W %x %X %y %Y %z %Z %% %Ec %Oy %Ea %Q - at";

const UTF8_PARTS: &str =
    r"a z \0 \u{e9} \u{20ac} \u{1F600} \u{e9} \u{D800} \u{7FFFFFFF} \x80 \xC0\x80 \xE2";

const TABLES: &str = "{} {1} {3,1,2} {'b','a','c','a'} {5,3,8,1,9,2,7,3,6,4} {1,'x',2.5} {1,{},3} \
                      {a='A',b=false,c={},[1]=7} proxy()";

const FUNCTIONS: &str = "identity nothing less greater always by_parity fails";

const OTHERS: &str = "nil nil true false shown named";

/// An argument of a kind, which is a word of the table in `built_ins.rs`.
pub fn argument(random: &mut Random, kind: &str) -> String {
    let quoted = |text: String| format!("'{text}'");
    match kind {
        "any" => {
            let words = random.pick(&[INDICES, NUMBERS, STRINGS, TABLES, FUNCTIONS, OTHERS]);
            random.word(words).into()
        }
        // A large integer would be the length of a loop or of a string.
        "small" => {
            let words = random.pick(&[INDICES, STRINGS, TABLES, FUNCTIONS, OTHERS]);
            random.word(words).into()
        }
        "integer" => random.word(INTEGERS).into(),
        "index" => random.word(INDICES).into(),
        "number" => random.word(NUMBERS).into(),
        "string" => random.word(STRINGS).into(),
        "table" => random.word(TABLES).into(),
        "function" => random.word(FUNCTIONS).into(),
        "boolean" => random.word("true false").into(),
        "base" => random.word("2 8 10 16 36 37").into(),
        "code" => {
            random.word("0 65 127 128 2047 2048 0xFFFF 0x10FFFF 0x7FFFFFFF 0x80000000").into()
        }
        "numeral" => quoted(random.words(NUMERAL_PARTS, 4)),
        "pattern" if random.one_in(6) => quoted(random.words(BAD_PATTERN_PARTS, 3)),
        "pattern" => quoted(random.words(PATTERN_PARTS, 3)),
        "template" => quoted(random.words("x - %0 %1 %1 %2 %% %", 2)),
        "conversion" => quoted(conversion(random)),
        "layout" => quoted(random.words(PACK_OPTIONS, 3)),
        "bytes" => quoted(random.words(r"\0\0\0\0\0\0 \1\2\0 \255\255\255\255\255 abc\0", 6)),
        "utf8" => quoted(random.words(UTF8_PARTS, 4)),
        "time" => {
            random.word("0 86399 951782400 1104537600 1719835200 1798761599 -864000 2^62").into()
        }
        "calendar" if random.one_in(5) => random.word("'*t' '!*t'").into(),
        "calendar" => format!("'{}{}'", random.pick(&["", "!"]), random.words(DATE_PARTS, 5)),
        "date" => date(random),
        _ => panic!("no kind is called `{kind}`"),
    }
}

fn conversion(random: &mut Random) -> String {
    let flags = if random.one_in(2) { random.words(r"- + # 0 \x20", 2) } else { String::new() };
    let width = random.pick(&["", "", "", "3", "12", "100"]);
    let precision = random.pick(&["", "", "", ".", ".0", ".3", ".15"]);
    format!("<%{flags}{width}{precision}{}>", random.word(CONVERSIONS))
}

fn date(random: &mut Random) -> String {
    let year = random.word("1999 2024 2024 2025 '2030' 1e10");
    let month = random.word("1 2 7 7 12 14 -3 nil");
    let day = random.word("1 15 15 31 0 400 1.5");
    let rest = random.word("hour=0 hour=25,min=-1 sec=3601 isdst=true isdst=false x=1");
    format!("{{year={year},month={month},day={day},{rest}}}")
}

/// The argument, or an expression that an analysis takes for any value of its type, or for it or `nil`.
pub fn blurred<'a>(random: &mut Random, argument: &'a str) -> Cow<'a, str> {
    let is_number =
        argument.starts_with(|first: char| first.is_ascii_digit() || "-(".contains(first));
    let is_float = !argument.starts_with("0x") && argument.contains(['.', 'e', '^', '/']);
    match random.below(4) {
        0 => argument.into(),
        1 => format!("(any_integer>0 and {argument} or {argument} and nil)").into(),
        _ if argument.starts_with('\'') => "any_string".into(),
        _ if is_number && is_float => "any_float".into(),
        _ if is_number => "any_integer".into(),
        _ => argument.into(),
    }
}
