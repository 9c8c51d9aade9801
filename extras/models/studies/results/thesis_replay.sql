{{ beside_published(ref('thesis_replay_fits'), ref('thesis_replay_results')) }}
