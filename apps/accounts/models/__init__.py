from apps.accounts.models.changes import Change
from apps.accounts.models.owned import Owned, Role
from apps.accounts.models.people import Enterprise, Membership, Token, User

__all__ = ["Change", "Enterprise", "Membership", "Owned", "Role", "Token", "User"]
