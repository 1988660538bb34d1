"""Working the studio's page as a person would."""

from support import ROOT

AXE = ROOT / "indenture" / "studio" / "page" / "node_modules" / "axe-core" / "axe.min.js"
PATIENCE = 60_000


class Page:
    def __init__(self, page, server, folder):
        self.page, self.server, self.folder, self.mishaps = page, server, folder, []
        own = f"http://127.0.0.1:{server.port}/"
        page.set_default_timeout(PATIENCE)
        page.on("dialog", lambda question: question.accept())
        page.on("pageerror", self.mishaps.append)
        page.on("console", lambda said: "Content Security Policy" in said.text and self.mishaps.append(said.text))
        page.on("request", lambda asked: asked.url.startswith(own) or self.mishaps.append(asked.url))
        page.goto(server.url)
        self.settle()

    def settle(self):
        for part in ("problems", "play"):
            self.page.wait_for_selector(f"#{part}[aria-busy=false]", state="attached")
        return self

    def says(self, selector, words):
        """Waits until it does."""
        self.page.locator(selector).filter(has_text=words).first.wait_for()
        return True

    def text(self, selector):
        return self.page.locator(selector).all_inner_texts()

    def choose(self, name):
        self.page.select_option("#drafts", label=name)
        return self.settle()

    def edit(self, old, new):
        """Finds the old words, and types over them."""
        keys = self.page.keyboard
        self.page.focus("#editor .cm-content")
        keys.press("Control+Home")
        keys.press("Control+f")
        self.page.locator("#editor input[name=search]").fill("")
        keys.type(old)
        keys.press("Enter")
        keys.press("Escape")
        keys.insert_text(new)
        return self.settle()

    def write(self, text):
        """Pastes it over all that is there."""
        self.page.focus("#editor .cm-content")
        self.page.keyboard.press("Control+a")
        self.page.evaluate(
            """(text) => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
            }""",
            text,
        )
        return self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.settle()

    def take(self, title, **values):
        offer = self.page.locator(".offer").filter(has=self.page.get_by_role("button", name=title, exact=True)).first
        for name, value in values.items():
            field = offer.get_by_label(name.replace("_", " "))
            field.select_option(value) if field.evaluate("each => 'options' in each") else field.fill(value)
        return self.press(title)

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name, exact=True).last.click()
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path

    def pick(self, name, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=name).click()
        chooser.value.set_files(path)

    def faults_of_access(self):
        self.page.evaluate(AXE.read_text("utf-8"))
        found = self.page.evaluate("axe.run()")["violations"]
        return [(each["id"], [node["html"][:120] for node in each["nodes"][:3]]) for each in found]
