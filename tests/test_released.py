"""Scripts written against a release keep working."""

from released import RECORD, broken_promises, facts, signature_facts


def test_nothing_released_is_gone():
    assert not broken_promises(RECORD.read_text().splitlines(), facts())


def test_the_record_notices_each_kind_of_break():
    def broken(function):
        old = list(signature_facts("f", lambda data, dt=1, *, mute=True: None))
        return broken_promises(old, list(signature_facts("f", function)))

    assert broken(lambda data, dt=1, more=2, *, mute=True: None) == []
    assert broken(lambda data, dt=1: None) == ["f takes mute="]
    assert broken(lambda data, *, dt=1, mute=True: None) == ["f takes dt at 1"]
    assert broken(lambda data, dt=1, *, mute: None) == ["f requires mute"]
