{{ beside_published(ref('replay_calculation'), ref('published_results')) }}
