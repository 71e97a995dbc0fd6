"""Evidence."""

from api.rest.routes import Routes

routes = Routes("evidence", "Evidence")
blueprint = routes.blueprint
