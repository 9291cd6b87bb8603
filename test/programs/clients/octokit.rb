# From an issue to a release with Octokit.rb: ruby octokit.rb BASE_URL TOKEN VERSION
require "base64"
require "json"
require "octokit"

url, token, version = ARGV
client = Octokit::Client.new(api_endpoint: url, access_token: token, auto_paginate: true, per_page: 2)
repo = "acme/widget"

issue = client.create_issue(repo, "Release #{version}", nil, milestone: client.create_milestone(repo, version).number)
client.add_labels_to_an_issue(repo, issue.number, ["release"])
client.add_assignees(repo, issue.number, [client.user.login])
client.add_comment(repo, issue.number, "On it")

branch = "release-#{version}"
client.create_ref(repo, "heads/#{branch}", client.ref(repo, "heads/main").object.sha)
old = client.contents(repo, path: "VERSION", ref: branch)
commit = client.update_contents(repo, old.path, "Bump to #{version}", old.sha, version, branch: branch).commit
client.create_status(repo, commit.sha, "success", context: "ci")
pull = client.create_pull_request(repo, "main", branch, "Version #{version}", "Closes ##{issue.number}")
client.create_pull_request_review(repo, pull.number, body: "Fine", event: "COMMENT")
merged = client.merge_pull_request(repo, pull.number, "", merge_method: "squash")
client.delete_branch(repo, branch)

release = client.create_release(repo, "v#{version}", name: version, body: "Notes", target_commitish: merged.sha)
client.upload_asset(release.url, "widget.tgz", content_type: "application/gzip")

puts JSON.generate(
  was: Base64.decode64(old.content),
  files: client.pull_request_files(repo, pull.number).map(&:filename),
  closed: client.list_issues(repo, state: "closed").map(&:number),
  found: client.search_issues("repo:#{repo} is:merged").total_count,
  latest: client.latest_release(repo).tag_name
)
