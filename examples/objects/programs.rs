//! Small programs, each of which shows what one kind of analysis is for.

/// Two paths meet, and their values are joined.
pub const MERGE: &str = "let y = 1;
if (?) y = 2;
y;";

/// A store for each point lets the test bound `i`, and narrowing then finds its last value.
pub const COUNT: &str = "let i = 0;
while (i < 10)
  i = i + 1;
i;";

/// Intervals leave `i` at 10 or 11. Parity rules out 11.
pub const EVENS: &str = "let i = 0;
while (i < 10)
  i = i + 2;
i;";

/// Both boxes reach `store` from one call site, so it takes object sensitivity to keep them apart.
pub const BOXES: &str = r#"fn store(value) { this.value = value }
fn set(value) { this.store(value) }
let a = { value: 0, set: set, store: store };
let b = { value: "", set: set, store: store };
a.set(1);
b.set("text");
a.value;"#;

/// Numbers and strings reach `add` from one call site. The Cartesian product algorithm parts them.
pub const ADD: &str = r#"fn add(a, b) { a + b }
fn inner(a, b) { add(a, b) }
fn outer(a, b) { inner(a, b) }
outer("x", "y");
outer(1, 2);"#;

/// Input reaches the second sink, through a field and a call. What reaches the first is clean.
pub const LEAK: &str = r#"fn query(name) { "select " + name }
let request = { user: input() };
let safe = clean(input());
sink("select " + safe);
let user = request.user;
sink(query(user));"#;

pub const ALL: [&str; 6] = [MERGE, COUNT, EVENS, BOXES, ADD, LEAK];
