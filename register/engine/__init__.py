"""How an action is judged: preconditions, gathered into steps. It knows no rule, section or station."""
