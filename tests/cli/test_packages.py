def test_no_reissue_serves_only_the_members_that_have_not_had_the_package(house):
    house.ok("package --outbox out")
    house.ok("register-member --member BETAK --name 'Beta Example' --identification TIN2 --country 398")
    assert [each["path"] for each in house.ok("package --outbox out --no-reissue --json").json] == [
        "out/BETAK/CLR20260302_2.zip"
    ]
    assert house.ok("package --outbox out --no-reissue").err == "Issued 0 packages.\n"
