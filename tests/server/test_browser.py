import pytest

from tests.server.browsing import chromium, tour


@pytest.mark.slow
def test_an_auditor_finds_the_way_on_a_phone_and_nothing_comes_from_elsewhere(served_bank):
    with chromium(viewport={"width": 390, "height": 800}) as page:
        requests = []
        page.on("request", lambda request: requests.append(request))
        page.goto(served_bank.url)
        tour(page.main_frame)
        assert {request.resource_type for request in requests} == {"document"}
        assert all(request.url.startswith(served_bank.url) for request in requests)
