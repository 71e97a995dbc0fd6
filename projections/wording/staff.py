"""A member of staff's record."""

from projections.wording.declarations import Wording, fact
from register.catalogue import facts as f
from register.kernel.message import say

WORDING: Wording = (
    fact(
        f.StaffEnrolled, say("{name} ({id}) joined as {role}[ at {stations}][, competent until {competency_expires}].")
    ),
    fact(
        f.StaffRecordAmended,
        say("The staff record was amended[: at {stations}][, competent until {competency_expires}]."),
    ),
    fact(f.SignInTokenIssued, say("A new sign-in token was issued.")),
    fact(f.SignInTokenRevoked, say("The sign-in token was revoked.")),
    fact(f.EnrolmentCodeIssued, say("An enrolment code was issued.")),
    fact(f.PasswordSet, say("A new password was set.")),
    fact(f.PasswordRemoved, say("The password was removed.")),
    fact(f.SessionsEnded, say("Every session was ended.")),
    fact(f.RestoreDeclared, say("{name} declared that the record was restored: “{reason}”.")),
    fact(f.FindingReviewed, say("{name} marked a finding as {status}[: “{remark}”].")),
)
