//! The programs whose results Van Horn's tutorial gives.

const OMEGA: &str = "((μ (loop : (-> num)) (λ () (loop))))";

fn factorial(base: &str) -> String {
    format!(
        "((μ (fact : (num -> num))\n   (λ ([n : num]) (if0 n {base} (* n (fact (sub1 n))))))\n 5)"
    )
}

/// Each program's name and text.
pub fn all() -> [(&'static str, String); 5] {
    [
        ("fact-5", factorial("1")),
        ("(if0 (add1 0) 1 2)", "(if0 (add1 0) 1 2)".to_owned()),
        ("Ω", OMEGA.to_owned()),
        ("fact-5-bug", factorial("add1")),
        ("safe", format!("(if0 {OMEGA} (5 7) (add1 add1))")),
    ]
}
