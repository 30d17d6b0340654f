use std::collections::HashSet;
use std::fs;

use mordant_formats::text;
use mordant_sequencer::Step;

#[test]
fn factory_patterns_are_canonical_distinct_and_use_accent_and_slide() {
    let mut patterns = HashSet::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/patterns")).unwrap() {
        let path = file.unwrap().path();
        // Git may check text out with Windows line ends.
        let source = fs::read_to_string(&path).unwrap().replace('\r', "");
        let [pattern] = text::read(&source).unwrap().entries[0].patterns[..] else {
            panic!("{path:?} is a chain")
        };
        assert_eq!(text::write(&[pattern]), source);
        let steps: Vec<Step> = pattern.steps().filter(|step| *step != Step::Tie).collect();
        let slides = |index: usize| {
            steps[index].pitch().is_some_and(|pitch| pitch.slide)
                && steps[(index + 1) % steps.len()] != Step::Rest
        };
        assert!(
            pattern.pitches().iter().any(|pitch| pitch.accent) && (0..steps.len()).any(slides),
            "{path:?}"
        );
        assert!(patterns.insert(pattern), "{path:?} is there twice");
    }
    assert!((32..=64).contains(&patterns.len()));
}
