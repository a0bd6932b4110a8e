//! The examples in `docs/analyses.md`.

use aam_scheme_tests::values;

#[test]
fn each_table_says_what_its_program_gives() {
    let manual = include_str!("../../../../docs/analyses.md");
    let examples = Vec::from_iter(manual.split("```scheme\n").skip(1));
    assert!(!examples.is_empty(), "the manual has no example in the expected form");
    for example in examples {
        let (program, after) = example.split_once("```\n\n| flags | `a` |\n|---|---|\n").unwrap();
        for row in after.split("\n\n").next().unwrap().lines() {
            let cells: Vec<&str> =
                row.split('|').map(|cell| cell.trim_matches([' ', '`'])).collect();
            let unneeded = ["none", "--context", "--store", "--values", "--"];
            let flags =
                unneeded.iter().fold(cells[1].to_owned(), |flags, word| flags.replace(word, ""));
            assert_eq!(values(program, &flags, "a"), cells[2], "{row}\n{program}");
        }
    }
}
