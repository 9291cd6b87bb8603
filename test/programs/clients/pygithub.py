"""From an issue to a release with PyGithub: python3 pygithub.py BASE_URL TOKEN VERSION"""
import json
import sys

from github import Github

url, token, version = sys.argv[1:]
github = Github(token, base_url=url, per_page=2)
repo = github.get_repo("acme/widget")

issue = repo.create_issue(f"Release {version}", labels=["release"], milestone=repo.create_milestone(version))
issue.add_to_assignees(github.get_user().login)
issue.create_comment("On it").create_reaction("+1")

branch = f"release-{version}"
repo.create_git_ref(f"refs/heads/{branch}", repo.get_branch(repo.default_branch).commit.sha)
old = repo.get_contents("VERSION", ref=branch)
commit = repo.update_file(old.path, f"Bump to {version}", version, old.sha, branch=branch)["commit"]
repo.get_commit(commit.sha).create_status("success", context="ci")
pull = repo.create_pull(title=f"Version {version}", body=f"Closes #{issue.number}", base="main", head=branch)
pull.create_review(body="Fine", event="COMMENT")
merged = pull.merge(merge_method="squash")
repo.get_git_ref(f"heads/{branch}").delete()

release = repo.create_git_tag_and_release(f"v{version}", "Tag", version, "Notes", merged.sha, "commit")
release.upload_asset("widget.tgz")

print(json.dumps({
    "was": old.decoded_content.decode(),
    "files": [file.filename for file in pull.get_files()],
    "closed": [one.number for one in repo.get_issues(state="closed")],
    "found": github.search_issues("repo:acme/widget is:merged").totalCount,
    "latest": repo.get_latest_release().tag_name,
}))
