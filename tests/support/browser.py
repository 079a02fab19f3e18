"""Someone at the console, in real Chromium."""

from playwright.sync_api import expect

OFF_THE_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=30_000)


class Seat:
    def __init__(self, page):
        self.page, self.main = page, page.locator("main")

    def press(self, name, role="button"):
        with self.page.expect_navigation():
            self.main.get_by_role(role, name=name, exact=role == "link").first.click()

    def enter(self):
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def call(self, words):
        """As a clerk would, with no mouse."""
        self.page.get_by_role("heading", level=1).click()
        self.page.keyboard.press("/")
        self.page.keyboard.insert_text(words)
        self.enter()

    def check(self, step, **typed):
        if step:
            self.press(step, "link")
        for label, text in typed.items():
            box = self.main.get_by_label(label).first
            is_choice = box.evaluate("box => box.tagName") == "SELECT"
            box.select_option(label=text) if is_choice else box.fill(text)
        self.press("内容を確認")

    def upload(self, label, name, content):
        """Sends the form that has the box."""
        box = self.main.get_by_label(label)
        box.set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
        with self.page.expect_navigation():
            box.locator("xpath=ancestor::form").get_by_role("button").last.click()

    def download(self, name):
        with self.page.expect_download() as coming:
            self.main.get_by_role("link", name=name).first.click()
        return coming.value.path().read_bytes()

    def take(self, step, **typed):
        self.check(step, **typed)
        self.press("この内容で記録")
        expect(self.page.get_by_role("status")).to_contain_text("記録しました")
