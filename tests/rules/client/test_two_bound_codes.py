"""A person's second bound code may follow the first to new documents, but never into a stranger's identity."""

import pytest

from support.lifecycles import claim, client, confirmed, deletion, fund, in_memory

pytestmark = in_memory


def documents(code, identification):
    return client(code, "U", identification=identification)


@pytest.fixture
def ivan(its):
    """IVAN and IVAN2 are one person, and OLGA is another. An order binds each code."""
    fund(its)
    confirmed(its, client("IVAN"), client("IVAN2", identification="NIVAN"), client("OLGA"))
    for code in ("IVAN", "IVAN2", "OLGA"):
        its.accept("CLAIM_WITHDRAW", claim("10", client=code))
    return its


def test_the_second_code_follows_the_first_in_the_same_file(ivan):
    ivan.accept("CLIENTS", documents("IVAN", "NNEW"), documents("IVAN2", "NNEW"))


def test_the_second_code_follows_on_a_later_day_and_again_at_the_next_change(ivan):
    for identification, codes in (("NNEW", ["IVAN", "IVAN2"]), ("NNEWER", ["IVAN2", "IVAN"])):
        for code in codes:
            ivan.next_day("10:00").accept("CLIENTS", documents(code, identification))


def test_a_third_code_follows_the_second_after_the_first_has_moved_on(ivan):
    confirmed(ivan, client("FREE", identification="NIVAN"))
    ivan.accept("CLIENTS", documents("FREE", "NNEW"), documents("IVAN", "NNEW"), deletion("FREE"))
    ivan.accept("CLIENTS", documents("IVAN2", "NNEW"))


def test_the_second_code_follows_although_a_new_code_has_the_new_documents(ivan):
    ivan.accept("CLIENTS", documents("IVAN", "NNEW"), client("IVAN3", identification="NNEW"))
    ivan.accept("CLIENTS", documents("IVAN2", "NNEW"))


def test_the_second_code_follows_after_the_first_has_changed_something_else(ivan):
    ivan.accept("CLIENTS", documents("IVAN", "NNEW"), client("IVAN", "U", identification="NNEW", cross_trades=True))
    ivan.accept("CLIENTS", documents("IVAN2", "NNEW"))


def test_a_stranger_does_not_follow(ivan):
    ivan.accept("CLIENTS", documents("IVAN", "NNEW"))
    ivan.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", documents("OLGA", "NNEW"))


def test_nobody_follows_a_stranger_whose_update_was_in_the_same_file(ivan):
    ivan.accept("CLIENTS", documents("IVAN", "NNEW"), documents("OLGA", "NOTHER"))
    ivan.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", documents("IVAN2", "NOTHER"))


def test_a_free_code_that_became_a_strangers_leads_no_bound_one_there(ivan):
    confirmed(ivan, client("FREE", identification="NIVAN"))
    ivan.accept("CLIENTS", documents("FREE", "NOLGA"))
    ivan.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", documents("IVAN", "NOLGA"))


def test_a_deletion_beside_a_strangers_registration_is_no_update(ivan):
    confirmed(ivan, client("FREE", identification="NIVAN"))
    ivan.accept("CLIENTS", deletion("FREE"), client("PETR"))
    ivan.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", documents("IVAN", "NPETR"))


def test_documents_that_the_first_code_gave_up_and_a_stranger_then_took_are_the_strangers(ivan):
    ivan.accept("CLIENTS", documents("IVAN", "NPETR"), documents("IVAN", "NNEW"), client("PETR"))
    ivan.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", documents("IVAN2", "NPETR"))


def test_documents_that_the_first_code_gave_up_after_a_stranger_took_them_are_the_strangers(ivan):
    ivan.accept("CLIENTS", documents("IVAN", "NPETR"), client("PETR"), documents("IVAN", "NNEW"))
    ivan.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", documents("IVAN2", "NPETR"))
