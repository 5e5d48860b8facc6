import json

from portal.messages import Day, Message, say, series

NESTED = say("{who} on {day}", who=series(["{D1}", say("{count} more", count=2)]), day=Day("Mon"))


def test_only_templates_are_translated_and_users_braces_stay_text():
    indonesian = {"{who} on {day}": "{who} pada {day}", "{count} more": "{count} lainnya"}
    assert NESTED.render(indonesian.__getitem__, {"Mon": "Senin"}.get) == "{D1}, 2 lainnya pada Senin"


def test_a_stored_message_comes_back_whole():
    assert Message.from_json(json.loads(json.dumps(NESTED.to_json()))) == NESTED


def test_a_title_at_the_end_of_a_sentence_gives_one_full_stop():
    sentence = say("Ask {one}. Or {other}.", one="Eka, M.T.", other="Dwi")
    assert str(sentence) == "Ask Eka, M.T. Or Dwi."
