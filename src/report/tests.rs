use super::escape::{latex, markdown, spreadsheet_text, xml};
use super::names::{Names, safe_part};
use super::tables::significant;

#[test]
fn text_stays_text() {
    assert_eq!(["=1+1", " @x", "-a", "'q", "a=b"].map(spreadsheet_text), ["'=1+1", "' @x", "'-a", "''q", "a=b"]);
    assert_eq!(xml("<img src=\"x\">&\u{1}"), "&lt;img src=&quot;x&quot;&gt;&amp;\u{fffd}");
    assert_eq!(latex("[liść_50%--\\x"), "{[}liść\\_50\\%-{}-{}\\textbackslash{}x");
    assert_eq!(markdown("a|<b>*"), "a\\|&lt;b&gt;\\*");
}

#[test]
fn file_names_stay_inside_and_apart() {
    assert_eq!(
        ["..", "a/../b", "c:\\x", "NUL.txt", "liść_50%", "end ", ""].map(safe_part),
        ["%2E%2E", "a%2F..%2Fb", "c%3A%5Cx", "%4EUL.txt", "liść_50%", "end%20", "_"]
    );
    let mut names = Names::default();
    assert_eq!(
        ["Leaf", "leaf", "leaf~2"].map(|name| names.file("plates", name)),
        ["plates/Leaf", "plates/leaf~2", "plates/leaf~2~2"]
    );
}

#[test]
fn digits_are_sensible() {
    assert_eq!(
        [0.0, 0.012345, 0.99996, 47.8947, 281.4, 12345.6, 3e-9].map(significant),
        ["0", "0.0123", "1.00", "47.9", "281", "12346", "3.0e-9"]
    );
}
