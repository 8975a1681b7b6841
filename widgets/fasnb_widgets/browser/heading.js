export default {
  render({ model, el }) {
    el.classList.add("fasnb-heading");
    mirror(model, "title", add(el, "div", "fasnb-title"));
    mirror(model, "subtitle", add(el, "div", "fasnb-subtitle"));
    request(model, "shown");
  },
};
