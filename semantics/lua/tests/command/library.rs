//! What the library's functions cost, and how much an analysis knows of them.

use crate::lua::on_text;

/// Whether the analysis thinks that this test can hold. `n` is any integer, and `s` any string.
fn may_hold(test: &str) -> bool {
    let source =
        format!("local n, s = os.time(), os.tmpname() if {test} then\n(function() end)() end");
    on_text("calls", &source).unwrap().contains("-> t:2")
}

#[test]
fn a_primitive_may_fail_only_if_its_signature_allows_that() {
    assert!(!may_hold("not pcall(string.sub, s, n, nil)"));
    assert!(!may_hold("not pcall(math.floor, n)"));
    assert!(may_hold("not pcall(math.floor, s)"));
    assert!(may_hold("not pcall(string.sub, s, n / 2)"));
    assert!(may_hold("not pcall(string.char, n)"));
}

#[test]
fn each_result_of_a_primitive_has_its_own_kinds() {
    assert!(!may_hold("type((s:find('(a)'))) == 'string'"));
    assert!(may_hold("type(select(3, s:find('(a)'))) == 'string'"));
    assert!(!may_hold("select(2, s:gsub('a', 'b')) == nil"));
}

#[test]
fn an_analysis_computes_only_what_is_short_and_quick() {
    assert!(!may_hold("#('x'):rep(256) ~= 256"));
    assert!(may_hold("#('x'):rep(257) ~= 257"));
    assert!(may_hold("('x'):rep(2e9)"));
    assert!(may_hold("not ('a'):rep(200):find(('a*'):rep(50) .. 'b')"));
}

#[test]
fn a_string_past_the_heap_limit_is_not_made() {
    let programs = [
        "pcall(string.rep, 'x', 2e9)",
        "pcall(string.pack, 'c2000000000', '')",
        "local s, t = ('x'):rep(1e6), {} for i = 1, 2000 do t[i] = s end pcall(table.concat, t)",
    ];
    for code in programs {
        assert!(on_text("run", code).unwrap_err().contains("heap limit"), "{code}");
    }
}

#[test]
fn an_analysis_changes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let (kept, absent) = (folder.path().join("kept"), folder.path().join("absent"));
    std::fs::write(&kept, "").unwrap();
    let code =
        format!("io.open({absent:?}, 'w') os.rename({kept:?}, {absent:?}) os.remove({kept:?})");
    on_text("calls", &code).unwrap();
    assert!(kept.exists() && !absent.exists());
    on_text("run", &code).unwrap();
    assert!(!kept.exists() && absent.exists());
}
