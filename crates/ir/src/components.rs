//! Tarjan's strongly connected components, without recursion.

/// The components of a graph, each sorted, and each after all those that it has edges to.
pub fn strongly_connected_components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut low = vec![UNSEEN; edges.len()];
    let mut open = Vec::new();
    let mut components = Vec::new();
    for root in 0..edges.len() {
        if low[root] != UNSEEN {
            continue;
        }
        open.push(root);
        low[root] = open.len();
        // Each entry is a node, its place among the open nodes counting from 1, and its next edge.
        let mut path = vec![(root, open.len(), 0)];
        while let Some(&mut (node, place, ref mut edge)) = path.last_mut() {
            match edges[node].get(*edge) {
                Some(&next) if low[next] == UNSEEN => {
                    open.push(next);
                    low[next] = open.len();
                    path.push((next, open.len(), 0));
                }
                Some(&next) => {
                    *edge += 1;
                    low[node] = low[node].min(low[next]);
                }
                None => {
                    path.pop();
                    if low[node] == place {
                        let mut component = open.split_off(place - 1);
                        component.iter().for_each(|&member| low[member] = DONE);
                        component.sort_unstable();
                        components.push(component);
                    }
                }
            }
        }
    }
    components
}

#[test]
fn cycles_are_grouped_and_come_after_what_they_use() {
    let edges = [vec![1], vec![2, 3], vec![1], vec![], vec![4, 0]];
    assert_eq!(strongly_connected_components(&edges), [vec![3], vec![1, 2], vec![0], vec![4]]);
}
