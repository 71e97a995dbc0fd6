from api.console.admin.routes import admin


@admin.get("/import")
def upload() -> str:
    return ""
