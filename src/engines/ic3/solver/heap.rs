//! Variables by their activity, which grows with each conflict that they take part in and fades with the others.

const ABSENT: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct Heap {
    activities: Vec<f32>,
    increment: f32,
    /// A binary heap, the most active first, and each variable's place in it.
    queued: Vec<u32>,
    places: Vec<u32>,
}

impl Heap {
    pub fn new(variables: usize) -> Heap {
        Heap { activities: vec![0.0; variables], increment: 1.0, queued: Vec::new(), places: vec![ABSENT; variables] }
    }

    #[inline]
    pub fn bump(&mut self, variable: u32) {
        self.activities[variable as usize] += self.increment;
        if self.places[variable as usize] != ABSENT {
            self.sift_up(self.places[variable as usize] as usize, variable);
        }
    }

    pub fn decay(&mut self) {
        const GROWTH: f32 = 1.05;
        const LARGEST: f32 = 1e30;
        self.increment *= GROWTH;
        if self.increment > LARGEST {
            // Numbers near zero are slow to compute with.
            let scaled = |activity: f32| if activity < 1.0 { 0.0 } else { activity / LARGEST };
            self.activities.iter_mut().for_each(|activity| *activity = scaled(*activity));
            self.increment /= LARGEST;
        }
    }

    #[inline]
    pub fn push(&mut self, variable: u32) {
        if self.places[variable as usize] == ABSENT {
            self.queued.push(variable);
            self.sift_up(self.queued.len() - 1, variable);
        }
    }

    pub fn pop(&mut self) -> Option<u32> {
        let (first, last) = (*self.queued.first()?, self.queued.pop()?);
        if !self.queued.is_empty() {
            self.sift_down(last);
        }
        self.places[first as usize] = ABSENT;
        Some(first)
    }

    pub fn clear(&mut self) {
        self.queued.drain(..).for_each(|variable| self.places[variable as usize] = ABSENT);
    }

    fn sift_up(&mut self, mut place: usize, variable: u32) {
        while place > 0 && self.activity_at((place - 1) / 2) < self.activities[variable as usize] {
            self.put(place, self.queued[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn sift_down(&mut self, variable: u32) {
        let mut place = 0;
        while 2 * place + 1 < self.queued.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(self.queued.len() - 1));
            let child = if self.activity_at(right) > self.activity_at(left) { right } else { left };
            if self.activity_at(child) <= self.activities[variable as usize] {
                break;
            }
            self.put(place, self.queued[child]);
            place = child;
        }
        self.put(place, variable);
    }

    #[inline]
    fn activity_at(&self, place: usize) -> f32 {
        self.activities[self.queued[place] as usize]
    }

    #[inline]
    fn put(&mut self, place: usize, variable: u32) {
        self.queued[place] = variable;
        self.places[variable as usize] = place as u32;
    }
}
