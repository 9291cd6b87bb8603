// Welcomes an issue once, in the words of the repository's configuration, and keeps its own comment up to date.
export default (app) => {
  app.on("issues.opened", async (context) => {
    const { octokit, payload } = context;
    const { greeting, label } = await context.config("welcome.yml");
    const comments = await octokit.paginate(octokit.rest.issues.listComments, context.issue());
    const earlier = comments.find(({ body }) => body.startsWith(greeting));
    const body = `${greeting}, @${payload.issue.user.login}! (${comments.length} before)`;
    if (earlier) await octokit.rest.issues.updateComment(context.issue({ comment_id: earlier.id, body }));
    else await octokit.rest.issues.createComment(context.issue({ body }));
    await octokit.rest.issues.addLabels(context.issue({ labels: [label] }));
    await octokit.graphql(
      "mutation($id: ID!) { addReaction(input: { subjectId: $id, content: EYES }) { reaction { content } } }",
      {
        id: payload.issue.node_id,
      },
    );
  });
};
